"""Machine code for this processor: `ir` is the language it is written in, and `compiler` makes it."""
