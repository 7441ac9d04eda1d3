"""The float reference. It never imports `fixed`: the two are independent witnesses."""
