"""Checks IEEE 488.2's common commands and SCPI's status commands on a CN0566 that has just started."""

import sys

import pyvisa

resource, target = sys.argv[1:]
array = pyvisa.ResourceManager("@py").open_resource(resource, read_termination="\n", timeout=30_000)


def expect(line, answer):
    found = array.query(line)
    assert found == str(answer), f"{line} gave {found}, not {answer}"


def expect_error(line, number, event):
    array.write(line)
    expect("*ESR?", event)
    error = array.query("SYST:ERR?")
    assert error.startswith(f"{number},"), f"{line} gave {error}"


# The power-on event is there once, and the enable registers start empty.
expect("*ESR?;*ESR?;*ESE?;*SRE?", "128;0;0;0")
expect("*STB?", 0)
expect("*OPC;*ESR?", 1)
expect("*OPC?;*ESR?", "1;0")

# Each class of error has its event.
expect_error("NONSENSE", -113, 32)
expect_error("*ESE", -109, 32)
expect_error("*ESE 256", -222, 16)
expect_error("*SRE -1", -222, 16)
expect_error("*STB", -113, 32)
expect_error("*TST? 1", -108, 32)
expect_error("*WAI;" * 200, -363, 8)

# The status byte sums up the error queue (4), the output (16) and the events (32). Reading keeps it.
array.write("*ESE 31.6;*SRE #HFF")
expect("*ESE?;*SRE?", "32;191")
array.write("NONSENSE")
expect("*STB?", 4 + 32 + 64)
expect("*STB?;*STB?", "100;116")
expect("*SRE 8;*STB?", 4 + 32)
expect("*RST;*ESE?;*SRE?;SYST:ERR:COUN?", "32;8;1")
expect("*CLS;*STB?;*ESE?", "0;32")

# QEMU has no crystal (4), and no chips to answer (512).
questionable, failures = (4 + 512, 2) if target == "qemu" else (0, 0)
expect("STAT:QUES:COND?;ENAB?;EVEN?", f"{questionable};0;0")
expect("*TST?;SYST:ERR:COUN?;*CLS", f"{failures};{failures}")
expect("STATus:OPERation:ENABle 65535;ENABle?;CONDition?;:STAT:OPER?", "32767;0;0")
expect("STAT:QUES:ENAB #B100;:STAT:PRES;OPER:ENAB?;:STAT:QUES:ENAB?", "0;0")

# The farthest element is 49 mm from the origin, and may be 500 wavelengths from it.
highest = array.query("FREQ? MAX")
assert abs(float(highest) / (500 * 299_792_458 / 0.049) - 1) < 1e-9, highest
expect("FREQ MAX;FREQ?;FREQ minimum;FREQ?;FREQ DEF;FREQ?", f"{highest};1;10525000000")
expect_error(f"FREQ {float(highest) * 1.000001}", -222, 16)
expect("BEAM:DIR 5,DEF;STOR MAX;REC 120;DIR?", "5,0")
expect("OUTP 0.0;OUTP 0.4;OUTP +0e3;OUTP?", 0)
expect_error("OUTP 2", -221, 16)
expect("SYST:ERR?", '0,"No error"')
