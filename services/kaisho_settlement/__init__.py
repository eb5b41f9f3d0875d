"""The double-entry ledger, obligations, invoices and custody."""
