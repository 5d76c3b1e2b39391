from cli.conftest import semrules

__all__ = ["semrules"]
