# The manual's diagrams. Each docs/diagrams/NAME.dot (Graphviz) or NAME.puml (PlantUML) is drawn as
# NAME.svg beside it, and the SVG files are committed.

.PHONY: diagrams
diagrams: ## Redraw the manual's diagrams from their sources in docs/diagrams
	$(call need,graphviz plantuml python3)
	for source in docs/diagrams/*.dot; do dot -Tsvg $$source -o $${source%.dot}.svg; done
	plantuml -tsvg -nometadata docs/diagrams/*.puml
	python3 -B scripts/draw_layers.py | dot -Tsvg -o docs/diagrams/layers.svg
