/* The budget, not the size of the chip. The stack lies lowest, so an overflow faults. */
MEMORY
{
  FLASH : ORIGIN = 0x08000000, LENGTH = 16K
  STACK : ORIGIN = 0x20000000, LENGTH = 1536
  RAM   : ORIGIN = 0x20000000 + 1536, LENGTH = 512
}

_stack_start = ORIGIN(STACK) + LENGTH(STACK);
_stack_end = ORIGIN(STACK);
