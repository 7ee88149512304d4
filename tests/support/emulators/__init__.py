"""Emulated sensors for the real drivers: Bluetooth ones on bumble's virtual link, serial ones on pseudo-terminals.

They write their bytes from the makers' descriptions and share no code with the drivers.
"""
