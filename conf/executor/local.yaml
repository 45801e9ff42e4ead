# One pool of worker processes on this machine.
name: local # The executor that this file selects.
