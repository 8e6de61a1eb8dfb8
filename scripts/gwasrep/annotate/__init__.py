"""Genes, loci and pathway enrichment."""
