# The default design with a matcher made of tables: microseconds in place of a slot, no multiplier, a little less rate.
name: low-latency
matcher: {kind: table}
