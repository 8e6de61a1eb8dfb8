# What columns are called. Adding a header synonym or a layout needs a change here and nowhere else.
#
# Each entry is a regular expression over a folded header name: lower case, with one space for any run
# of punctuation ("#P-Value" is "p value"). In an entry, _ is an optional break and a space a required
# one. Entries are tried in order. If one entry matches two p columns, the file is refused as ambiguous.

columns:
  rsid:  # where several are present, the one that holds rsIDs is taken
    - rs_ids?
    - rs(_(number|num|no|name))?
    - db_snp(_(rs_)?id|_rs|_\d+)?
    - (ref_)?snps?(_(rs_)?id|_name|_rs)?
    - marker(_(name|id))?
    - (variant|var)(_(id|name))?
    - id
    - name|predictor|oldid|cptid|uniq(ue)?_id|chr_pos(_id|_ref_alt)?|chr_(bp|position)|locus
    - (snp|chr_pos|marker)_(hg19|b37|grch37)
    - rs_id .+|.+ rs_id
  chrom:
    - (chr|chrom|chromosome)(_(name|id|num))?
    - (chr|chrom|chromosome)_(hg19|b37|grch37)|hg19_chrc?
    - (chr|chrom|chromosome)_(hg|b|grch)\d+|hg\d+_chr
    - contig|seqnames?|ch
  pos:
    - pos|position|bp
    - base_pair(_(location|position))?|bp_pos(ition)?|(chr|chrom|snp|phys|physical|genomic)_pos(ition)?
    - (pos|position|bp)_(hg19|b37|grch37|build_37|37)
    - (pos|position|bp)_(hg|b|grch|build)_\d+
    - ps|position_bp
  p:
    - p(_val(ue)?s?)?
  neglog10p:
    - (neg(ative)?|minus|m|n)?_log_(10)?_p(_val(ue)?)?|p(_val(ue)?)?_(neg_|m)log_10|m?lp
  lnp:
    - ln_p(_val(ue)?)?|log_e_p(_val(ue)?)?
  z:
    - z(_(score|stat|statistic|val|value))?
    - gc_z_score
  beta:
    - beta|b
    - effects?(_(size|estimate|a1))?|es|est|estimate
    - (log|ln)_(or|odds(_ratio)?)
    - std_beta|beta_(hat|1|a1)|.+ beta(_1)?
  odds_ratio:
    - or|odds_ratio|or_a1
  se:
    - se|std_err(or)?|standard_error|se_beta|beta_se
    - log_or_se|(se|std_err)_(log|ln)_or|sebeta_hat|.+ se(_beta|_1)?
  effect_allele:
    - effect_allele|ea|allele_effect|eff(ect)?_all?
    - (tested|test|coded|coding|assessed|counted|risk|inc)_all(ele)?
    - a_1|allele_1
  other_allele:
    - other_all(ele)?|oa|nea|non?_(effect|coded|tested|risk|ref)_all(ele)?|allele_other|dec_allele
  test:
    - test

# With none of p, neglog10p and lnp above, a name such as P_wald or meta_pval is taken for p,
# unless it is the p of another test.
qualified_p: "p(_val(ue)?)? .+|.+ p(_val(ue)?)?|pval.+|.+pval(ue)?"
never_p: ".*(\\b(het|phet|hwe|hw|q|fdr|bonf|bh|adj|adjusted|cochrans?|se|ln|log)\\b|het_?(p|ero)|log_10).*"

# Two columns that hold a variant's alleles without saying which has the effect. They supply the other
# allele, and identify the variant. In the reference pair, the second is the effect allele by convention.
reference_pair: ["ref(erence)?(_allele)?", "alt(ernate|ernative)?(_allele|_1)?"]
pairs:
  - [a_1|allele_1, a_2|allele_2]
  - [a_1|allele_1, a_0|allele_0]
  - [allele_a, allele_b]
  - ["minor(_allele)?", "major(_allele)?"]
unpaired_other: [a_2|allele_2|a_0|allele_0, "ref(erence)?(_allele)?", omitted]

# A layout applies when every entry of `when` matches a column; the first that applies is taken.
#   columns           replace the entries above, role by role. [] means that the layout has none.
#   group             captures part of the chosen p column's name, for {group} in the other entries
#   reference_strand  alleles are on the reference strand (always so with a REF and ALT pair)
layouts:
  - name: GWAS-VCF
    when: [chrom, pos, id, ref, alt, info, format]
    vcf: true

  - name: Pan-UKB
    when: [chr, pos, ref, alt, neglog10_pval_(meta.*|afr|amr|csa|eas|eur|mid)]
    group: &pan_ukb_group .*pval (.+)
    columns: &pan_ukb
      p: []
      neglog10p: [neglog10_pval_meta_hq, neglog10_pval_meta, neglog10_pval_(afr|amr|csa|eas|eur|mid)]
      beta: ["beta_{group}"]
      se: ["se_{group}"]

  - name: Pan-UKB (2022, ln p)
    when: [chr, pos, ref, alt, pval_(meta.*|afr|amr|csa|eas|eur|mid), low_confidence .+|pval_heterogeneity.*]
    group: *pan_ukb_group
    columns:
      <<: *pan_ukb
      lnp: [pval_meta_hq, pval_meta, pval_(afr|amr|csa|eas|eur|mid)]

  - name: GLGC
    when: [pos_b37, pvalue_neg_log10]
    columns:
      p: []
      neglog10p: [pvalue_neg_log10]
      beta: [effect_size, metal_effect]
      se: [se, metal_stderr]

  - name: GWAS Catalog (hm_ columns)
    when: [hm_effect_allele, hm_other_allele]
    reference_strand: true
    columns:  # the unharmonised effects may belong to the other allele, so none is used
      rsid: [hm_rsid, rs_id, variant_id, hm_variant_id]
      chrom: [hm_chrom, chromosome]
      pos: [hm_pos, base_pair_location]
      effect_allele: [hm_effect_allele]
      other_allele: [hm_other_allele]
      beta: [hm_beta]
      odds_ratio: [hm_odds_ratio]
      z: []

  - name: GWAS-SSF (harmonised)
    when: [base_pair_location, hm_code]
    reference_strand: true

  - name: BOLT-LMM
    when: ["p_bolt_lmm(_inf)?"]
    columns:
      p: [p_bolt_lmm, p_bolt_lmm_inf]

  - name: BBJ (BOLT-LMM)
    when: [p_bolt, p_inf]
    columns:
      p: [p_bolt]

  - name: SAIGE
    when: [allele_1, allele_2, "a[cf]_allele_2|p_value_na|is_spa.*|var_t_star"]
    columns:
      effect_allele: [allele_2]

  - name: REGENIE
    when: [genpos, allele_0, allele_1, log10p]
    columns:
      pos: [genpos]

  - name: GWAMA
    when: [reference_allele, other_allele]
    columns:
      effect_allele: [effect_allele, reference_allele]

  - name: METAL (LOGPVALUE)
    when: [marker_name, allele_1, direction, log p]
    columns:
      neglog10p: []
      log10p: [log p]

  - name: SNPTEST
    when: [allele_a, allele_b, frequentist_add_pvalue]
    columns:
      p: [frequentist_add_pvalue]
      effect_allele: [allele_b]

  - name: GEMMA
    when: [rs, ps, p_wald]
    columns:
      p: [p_wald]
