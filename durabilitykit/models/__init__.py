"""Published equations as plain functions: arrays in, arrays out, no probability."""
