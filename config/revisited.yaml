# The LDL-C case study again, for loci: which have an effect of one sign in at least r separate cohorts?
# It shares its downloads with config.yaml, which gives the reasons for them.
# It has run on simulated stand-ins only, and has not met the real files.
name: ldl_revisited

studies:
  - name: BBJ
    source: opengwas:bbj-a-31
  - name: FGC
    source: opengwas:ieu-b-4846
  - name: EUR2010
    source: opengwas:ebi-a-GCST000759
  - name: UKB
    source: https://pan-ukb-us-east-1.s3.amazonaws.com/sumstats_flat_files/biomarkers-30780-both_sexes-irnt.tsv.bgz
    checksum: md5:c25276f209b3841c5ab73e711c66d20f  # as recorded by a third party, not by Pan-UKB
  - name: GLGC
    source: https://csg.sph.umich.edu/willer/public/glgc-lipids2021/results/trans_ancestry/with_BF_meta-analysis_AFR_EAS_EUR_HIS_SAS_LDL_INV_ALL_with_N_1.gz
    # The fixed-effect test, which is that of the file's effect and standard error. MR-MEGA's cannot be subtracted from.
    columns: {p: METAL_Pvalue}
    contains: [BBJ, EUR2010, UKB]  # so what is tested is the rest of GLGC

panel: https://raw.githubusercontent.com/Cloufield/gwaslab/c85210ec5d0421e5c8a46eeb5e94cb40013e3219/src/gwaslab/data/hapmap3_SNPs/hapmap3_db150_hg19.snplist.gz
genes: https://ftp.ensembl.org/pub/grch37/release-87/gtf/homo_sapiens/Homo_sapiens.GRCh37.87.gtf.gz
pathways: enrichr:Reactome_Pathways_2024

# European LD scores do not fit BBJ, which is Japanese: they overstate its intercept and its overlaps.
# So its overlaps are given. It shares no one with the three cohorts, and that with GLGC follows from their sample sizes.
ld_scores: reference:ld-eur
overlap:
  - {studies: [BBJ, FGC], correlation: 0}
  - {studies: [BBJ, EUR2010], correlation: 0}
  - {studies: [BBJ, UKB], correlation: 0}
  - {studies: [BBJ, GLGC], correlation: 0.22, se: 0.02}

r: [2, 3, 4, 5]
alpha: 0.01
error: fdr
direction: same
methods: [crossweight]

hosts:
  opengwas: https://api.opengwas.io
  enrichr: https://maayanlab.cloud
