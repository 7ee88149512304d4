"""A bleak backend over bumble's virtual link, and the base of the peripherals on it.

The link runs on a thread of its own, like a real adapter, and so outlasts the event loop of the code under test.
"""

import asyncio
import threading
from contextlib import suppress

from bleak.backends.characteristic import BleakGATTCharacteristic
from bleak.backends.client import BaseBleakClient
from bleak.backends.scanner import AdvertisementData, BaseBleakScanner
from bleak.backends.service import BleakGATTService, BleakGATTServiceCollection
from bleak.exc import BleakError
from bumble.att import AttributeValue
from bumble.controller import Controller
from bumble.core import AdvertisingData, BaseBumbleError
from bumble.device import Device, Peer
from bumble.gatt import Characteristic, Service
from bumble.hci import Address
from bumble.host import Host
from bumble.link import LocalLink
from bumble.transport.common import AsyncPipeSink

from limbwise.devices.live import BleakBackend

_Property = Characteristic.Properties
_PROPERTY_NAMES = {_Property.READ: "read", _Property.WRITE: "write", _Property.NOTIFY: "notify"}


def _device(link, address):
    controller = Controller(address, link=link)
    return Device(address=Address(address), host=Host(controller, AsyncPipeSink(controller)))


def _uuid(attribute):
    return attribute.uuid.to_hex_str("-").lower()


class Peripheral:
    """Subclasses give `services` and `run`. Tests call `switch_off` and `switch_on` through `Air.do`."""

    def __init__(self, name, address):
        self.name, self.address = name, address
        self.on = True
        self.connection = None
        self.connections = 0
        self._characteristics = {}

    def characteristic(self, uuid, read=None, write=None, notify=False):
        properties = _Property(0)
        for present, flag in ((read, _Property.READ), (write, _Property.WRITE), (notify, _Property.NOTIFY)):
            properties |= flag if present else 0
        value = AttributeValue(read=lambda _: read() if read else b"", write=lambda _, data: write(bytes(data)))
        self._characteristics[uuid] = Characteristic(uuid, properties, "READABLE,WRITEABLE", value)
        return self._characteristics[uuid]

    async def attach(self, link):
        self.device = _device(link, self.address)
        self.device.add_services([Service(uuid, characteristics) for uuid, characteristics in self.services().items()])
        self.device.on("connection", self._connected)
        await self.device.power_on()
        await self._advertise()
        self.task = asyncio.create_task(self.run())

    async def notify(self, uuid, data):
        if self.connection is not None:
            await self.device.notify_subscribers(self._characteristics[uuid], data)

    async def switch_off(self):
        """Also stands for walking out of range: the sensor's state is kept."""
        self.on = False
        await self.device.stop_advertising()
        if self.connection is not None:
            await self.connection.disconnect()

    async def switch_on(self):
        self.on = True
        await self._advertise()

    async def _advertise(self):
        if self.on:
            name = bytes(AdvertisingData([(AdvertisingData.COMPLETE_LOCAL_NAME, self.name.encode())]))
            await self.device.start_advertising(
                advertising_data=name, advertising_interval_min=60, advertising_interval_max=60
            )

    def _connected(self, connection):
        self.connection = connection
        self.connections += 1
        connection.on("disconnection", self._disconnected)

    def _disconnected(self, _reason):
        self.connection = None
        self._advertising = asyncio.create_task(self._advertise())


class Air:
    """An adapter and the peripherals around it. `scan_error` is raised by scans; `mtu` limits the packets."""

    def __init__(self, *peripherals, mtu=247, hide_addresses=False):
        self.mtu = mtu
        self.scan_error = None
        self.hide_addresses = hide_addresses
        self.loop = asyncio.new_event_loop()
        self._thread = threading.Thread(target=self.loop.run_forever, daemon=True)
        self._thread.start()
        self.do(self._power_on(peripherals))
        self.backend = BleakBackend(
            type("Scanner", (_Scanner,), {"air": self}), type("Client", (_Client,), {"air": self})
        )

    def __enter__(self):
        return self

    def __exit__(self, *_):
        self.do(self._cancel_tasks())
        self.loop.call_soon_threadsafe(self.loop.stop)
        self._thread.join(10)
        self.loop.close()

    def do(self, coroutine):
        return asyncio.run_coroutine_threadsafe(coroutine, self.loop).result(30)

    def add(self, peripheral):
        self.do(peripheral.attach(self._link))

    async def request(self, coroutine):
        """Run on the link's loop from another. A request that was given up still completes, as on a real link."""
        future = asyncio.wrap_future(asyncio.run_coroutine_threadsafe(coroutine, self.loop))
        await asyncio.wait([future])
        if future.cancelled():
            raise BleakError("disconnected")
        try:
            return future.result()
        except BaseBumbleError as error:
            raise BleakError(str(error)) from error

    async def _power_on(self, peripherals):
        self._link = LocalLink()
        self.central = _device(self._link, "F0:F1:F2:F3:F4:F5")
        self.turn = asyncio.Lock()
        await self.central.power_on()
        for peripheral in peripherals:
            await peripheral.attach(self._link)

    async def _cancel_tasks(self):
        tasks = asyncio.all_tasks() - {asyncio.current_task()}
        for task in tasks:
            task.cancel()
        await asyncio.gather(*tasks, return_exceptions=True)


def _to_this_loop(callback):
    loop = asyncio.get_running_loop()

    def call(*arguments):
        with suppress(RuntimeError):  # the loop has closed
            loop.call_soon_threadsafe(callback, *arguments)

    return call


class _Scanner(BaseBleakScanner):
    air: Air

    def __init__(self, detection_callback, service_uuids, _mode, **_):
        super().__init__(detection_callback, service_uuids)

    async def start(self):
        if self.air.scan_error is not None:
            raise self.air.scan_error
        self._listener = _to_this_loop(self._saw)
        self.air.central.on("advertisement", self._listener)
        await self.air.request(self.air.central.start_scanning(active=False))

    async def stop(self):
        self.air.central.remove_listener("advertisement", self._listener)
        await self.air.request(self.air.central.stop_scanning())

    def _saw(self, advertisement):
        name = advertisement.data.get(AdvertisingData.COMPLETE_LOCAL_NAME)
        shown = advertisement.address.to_string(False)
        if self.air.hide_addresses:
            shown = f"DDCD154C-F231-5859-BC4F-00000000{shown[-5:-3]}{shown[-2:]}"
        data = AdvertisementData(name, {}, {}, [], None, -50, ())
        self.call_detection_callbacks(
            self.create_or_update_device(shown, shown, name, advertisement.address, data), data
        )


class _Client(BaseBleakClient):
    air: Air

    def __init__(self, device, **options):
        super().__init__(device, **options)
        self._address = device.details
        self._connection = None
        self._given_up = False

    @property
    def mtu_size(self):
        return self.air.mtu

    @property
    def is_connected(self):
        return self._connection is not None

    async def connect(self, pair, **_):
        self.services = await self.air.request(self._connect())

    async def _connect(self):
        async with self.air.turn:
            connection = await self.air.central.connect(self._address, timeout=self._timeout)
        if self._given_up:
            return await connection.disconnect()
        self._connection = connection
        connection.on("disconnection", lambda _: setattr(self, "_connection", None))
        peer = Peer(connection)
        await peer.request_mtu(self.air.mtu)
        services = BleakGATTServiceCollection()
        for proxy in await peer.discover_services():
            service = BleakGATTService(proxy, proxy.handle, _uuid(proxy))
            services.add_service(service)
            for found in await proxy.discover_characteristics():
                names = [name for flag, name in _PROPERTY_NAMES.items() if found.properties & flag]
                services.add_characteristic(
                    BleakGATTCharacteristic(found, found.handle, _uuid(found), names, lambda: 20, service)
                )
        return services

    async def disconnect(self):
        self._given_up = True
        if (connection := self._connection) is not None:
            await self.air.request(connection.disconnect())

    async def _request(self, make):
        if not self.is_connected:
            raise BleakError("not connected")
        return await self.air.request(make())

    async def read_gatt_char(self, characteristic, **_):
        return bytearray(await self._request(characteristic.obj.read_value))

    async def write_gatt_char(self, characteristic, data, response):
        await self._request(lambda: characteristic.obj.write_value(bytes(data), response))

    async def start_notify(self, characteristic, callback, **_):
        receive = _to_this_loop(callback)
        await self._request(lambda: characteristic.obj.subscribe(lambda data: receive(bytearray(data))))

    async def stop_notify(self, characteristic):
        await self._request(characteristic.obj.unsubscribe)

    async def _unused(self, *_, **__):
        raise NotImplementedError

    pair = unpair = read_gatt_descriptor = write_gatt_descriptor = _unused
