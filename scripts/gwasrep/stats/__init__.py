"""The procedures: arrays in, arrays out. Callers check the arguments; nothing here does I/O."""
