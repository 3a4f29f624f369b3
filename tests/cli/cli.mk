# Shards are tested under GNU parallel. The command's number printer is also tested on its own.
TEST_PACKAGES += parallel
$(BUILD)/gnep-tests: $(BUILD)/compiler/cli/write/number.o
