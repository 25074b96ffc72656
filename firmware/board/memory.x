/* The budget, not the size of the chip: the link fails beyond 192 KiB of flash or 96 KiB of RAM.
   The stack lies lowest, so an overflow faults instead of overwriting the array. */
MEMORY
{
  FLASH : ORIGIN = 0x08000000, LENGTH = 192K
  STACK : ORIGIN = 0x20000000, LENGTH = 20992
  RAM   : ORIGIN = 0x20000000 + 20992, LENGTH = 96K - 20992
}

_stack_start = ORIGIN(STACK) + LENGTH(STACK);
_stack_end = ORIGIN(STACK);
