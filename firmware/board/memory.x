/* The budget, not the size of the chip: the link fails beyond 320 KiB of flash or 120 KiB of RAM.
   The stack lies lowest, so an overflow faults instead of overwriting the array. */
MEMORY
{
  FLASH : ORIGIN = 0x08000000, LENGTH = 320K
  STACK : ORIGIN = 0x20000000, LENGTH = 24K
  RAM   : ORIGIN = 0x20000000 + 24K, LENGTH = 120K - 24K
}

_stack_start = ORIGIN(STACK) + LENGTH(STACK);
_stack_end = ORIGIN(STACK);
