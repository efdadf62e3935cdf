# The generator's property test also links the drift.
$(BUILD)/tests/property/generator: $(BUILD)/genqueries/drift.o
