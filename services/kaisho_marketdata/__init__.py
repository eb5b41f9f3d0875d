"""Public books, trades, tickers and candles. It never names an account."""
