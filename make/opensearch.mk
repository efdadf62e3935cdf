# docs/operators.md, carried out on real OpenSearch nodes.

.PHONY: opensearch

opensearch: ## measure, move and time a real OpenSearch cluster; QUICK=1 is a short form
	$(NEED) $(BUILD_PACKAGES) python3 curl jq
	@$(MAKE) $(JOBS) -s tools
	@PATH='$(abspath $(BIN))':"$$PATH" exec python3 -B experiments/opensearch/walkthrough.py \
		$(if $(QUICK),--quick) docs/operators.md results/opensearch
