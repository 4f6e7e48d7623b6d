"""Several series: fitted apart or with shared parameters, and then compared."""
