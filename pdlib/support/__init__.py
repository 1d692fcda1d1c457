"""What every layer needs: errors, types, reading inputs and text, options, folders, compiling."""
