"""Steps a CN0566 through three beams over SCPI. Needs `pip install pyvisa pyvisa-py`.

python sweep.py TCPIP::127.0.0.1::5025::SOCKET    # beamwright device serve
python sweep.py ASRL/dev/ttyACM0::INSTR           # a board on USB; needs pyserial too
"""

import sys

import pyvisa

array = pyvisa.ResourceManager("@py").open_resource(sys.argv[1], read_termination="\n", timeout=10_000)
if isinstance(array, pyvisa.resources.SerialInstrument):
    array.baud_rate = 115_200

print(array.query("*IDN?"))
array.write("*CLS;*RST")
array.write("FREQ 10.525 GHz")
for position, theta in enumerate([-30, 0, 30]):
    array.write(f"BEAM:DIR {theta},0;STORE {position}")

for position, theta in enumerate([-30, 0, 30]):
    array.query(f"BEAM:RECALL {position};*OPC?")  # returns once the beam is latched
    # Take your measurement here.
    print(theta, array.query_ascii_values("BEAM:CODE?", converter="d"))

if int(array.query("*ESR?")) & 128:
    sys.exit("the controller restarted during the sweep")
error = array.query("SYST:ERR?")
if not error.startswith("0,"):
    sys.exit(error)
