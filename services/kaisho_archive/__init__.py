"""The archive: it takes old records from NATS, writes them and their history as Parquet, and reads them back."""
