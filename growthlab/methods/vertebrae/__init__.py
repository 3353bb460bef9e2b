"""Ages from vertebrae: precision, the timing of bands, and back-calculation."""
