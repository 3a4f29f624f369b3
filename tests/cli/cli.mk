# Shards are tested under GNU parallel.
TEST_PACKAGES += parallel
