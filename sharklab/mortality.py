from .biology.estimators import hoenig

__all__ = ["hoenig"]
