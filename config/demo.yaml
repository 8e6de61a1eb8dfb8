# Five simulated, overlapping studies with LD, in the providers' layouts. Nothing here is real data.
# The workflow makes each demo: file itself, so this runs offline.
name: demo
studies:
  - {name: simBBJ, source: "demo:bbj.vcf.gz"}
  - {name: simFGC, source: "demo:fgc.vcf.gz"}  # shares participants with simUKB
  - {name: simEUR2010, source: "demo:eur2010.vcf.gz"}
  - {name: simUKB, source: "demo:ukb.tsv.bgz"}
  - name: simGLGC
    source: demo:glgc.tsv.gz
    contains: [simBBJ, simEUR2010, simUKB]  # a meta-analysis of these and further people, who alone are tested
methods: [adafilter, efilter_b, bonferroni, adafilter_overlap, crossweight]  # crossweight gives the headline
panel: demo:panel.tsv
ld_scores: demo:ld_scores.tsv
genes: demo:genes.gtf
pathways: demo:pathways.gmt
locus_distance: 250000  # as far as the simulated LD reaches
