"""A register-level model of the STM32F405, around the Unicorn emulator of its Cortex-M4.

It follows ST's reference manual RM0090, whose names the registers and bits keep, and the times and
limits of the data sheet. Time is virtual and in seconds: every instruction takes the same number of
cycles. Whatever the manual forbids, and any register that is not modelled, goes into `complaints`.
"""

from .chip import Stm32f405

__all__ = ["Stm32f405"]
