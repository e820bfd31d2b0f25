"""What everything uses: the kernels, checks of options, warnings and the machine."""
