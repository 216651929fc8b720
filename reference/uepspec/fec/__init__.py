"""Error-correcting codes: Reed-Solomon over two fields, and convolutional codes."""
