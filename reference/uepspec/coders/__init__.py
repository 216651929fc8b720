"""Pictures to streams and back: SPIHT, EZW and JPEG 2000."""
