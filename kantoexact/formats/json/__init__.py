"""Problems, certificates, traces and analyses as JSON."""
