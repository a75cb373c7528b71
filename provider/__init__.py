"""An OAI-PMH 2.0 provider: arguments in, bytes out."""
