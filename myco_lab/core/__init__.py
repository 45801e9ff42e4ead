"""Colony state, graph, slot interfaces, registry, evaluator and Algorithm 1."""
