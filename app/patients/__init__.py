"""The Patient screen: who is measured and what, their earlier visits, and the care of the records."""
