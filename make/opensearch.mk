# docs/operators.md, carried out on real OpenSearch nodes.

.PHONY: opensearch

ALL_TEST_PACKAGES += curl nginx

opensearch: ## measure, move and time a real OpenSearch cluster; QUICK=1 is a short form
	$(NEED) $(BUILD_PACKAGES) python3 curl jq nginx
	@$(MAKE) $(JOBS) -s tools
	@PATH='$(abspath $(BIN)):$(abspath scripts/opensearch)':"$$PATH" \
		exec python3 -B experiments/opensearch/walkthrough.py \
		$(if $(QUICK),--quick) docs/operators.md results/opensearch
