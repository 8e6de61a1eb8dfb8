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
    - (snp|chr_pos|marker)_(hg|b|grch|build|ncbi)_\d+
    - rs_id .+|.+ rs_id
  chrom:
    - (chr|chrom|chromosome)(_(name|id|num))?|snp_chr(om)?
    - (chr|chrom|chromosome)_(hg19|b37|grch37)|hg19_chrc?
    - (chr|chrom|chromosome)_(hg|b|grch)\d+|hg\d+_chr
    - (locus_)?contig|seqnames?|ch
  pos:
    - pos|position|bp
    - base_pair(_(location|position))?|bp_pos(ition)?|(chr|chrom|snp|phys|physical|genomic)_pos(ition)?
    - (pos|position|bp)_(hg19|b37|grch37|build_37|37)
    - (pos|position|bp)_(hg|b|grch|build)_\d+
    - ps|position_bp|locus_position
    - genpos  # base pairs in REGENIE, but centimorgans in BOLT-LMM: taken only if it holds whole numbers
  p:
    - p(_val(ue)?s?)?
  neglog10p:
    - (neg(ative)?|minus|m|n)?_log_(10)?_p(_val(ue)?)?|p(_val(ue)?)?_(neg_|m)?log_10|m?lp
  log10p: []  # named like neglog10p, and told from it by its sign
  lnp:
    - ln_p(_val(ue)?)?|log_e_p(_val(ue)?)?
  z:
    - z(_(score|stat|statistic|val|value))?
    - gc_z_score
  beta:
    - beta|b
    - effects?(_(size|estimate|a1))?|es|est|estimate|slope
    - (log|ln)_(or|odds(_ratio)?|hr|hazard_ratio)
    - std_beta|beta_(hat|1|a1)|alt_eff_size
  odds_ratio:  # or any other ratio, whose logarithm is the effect
    - or|odds_ratio|or_a1
    - hr|hazard_ratio|rr|risk_ratio|relative_risk
  se:
    - se|std_err(or)?|standard_error|se_beta|beta_se|slope_se
    - (log|ln)_(or|odds|hr)_se|(se|std_err)_(log|ln)_(or|hr)|sebeta_hat|se_1|alt_eff_size_se
  ci_lower:  # the 95% confidence interval, of beta or of the ratio
    - ((or|hr|beta)_)?(l_95|95_l|lci(_95)?|(95_)?(ci|conf)(_95)?_(l|low|lower)(_95)?|(low|lower)_(95_)?ci(_95)?|lower(_95)?)(_(or|hr|beta|effect))?
  ci_upper:
    - ((or|hr|beta)_)?(u_95|95_u|uci(_95)?|(95_)?(ci|conf)(_95)?_(u|high|upper)(_95)?|(high|upper)_(95_)?ci(_95)?|upper(_95)?)(_(or|hr|beta|effect))?
  eaf:  # see also `frequency`, below
    - eaf|(effect|coded|tested)_allele_(af|frq|freq(uency)?)|(frq|freq|af)_(effect|coded|tested)(_allele)?
  n:
    - n|n_(total|samples?|obs|analy[sz]ed)|total_(n|sample_size)|sample_size|num_samples|obs_ct|nmiss|ss
    - n_complete_samples|n_informative|all_total|nr_samples|.+ sample_n
  info:
    - info(_score)?|imp(utation)?_(info|quality|r2|rsq)(_score)?|(mach|minimac)_r2|rsq
  effect_allele:
    - effect_allele|ea|allele_effect|eff(ect)?_all?
    - (tested|test|coded|coding|assessed|counted|risk|inc)_all(ele)?
    - (a|al|allele)_1
  other_allele:
    - other_all(ele)?|oa|nea|non?_(effect|coded|tested|risk|ref)_all(ele)?|allele_other|dec_allele

# What R and pandas call a first column of row names. It is an identifier if it holds rsIDs or positions.
row_names: row_?names|index|unnamed 0

# Columns that are found by name alone: `columns:` in a config has no key for them.
helpers:
  test: [test]
  cases: ["(n|num)_cases?|n_cas|nca"]
  controls: ["(n|num)_(controls?|ctrls?|con)|nco"]
  effective_n: ["n_eff(ective)?|eff(ective)?_(n|sample_size)"]  # taken for n where a file has no count of people
  maf: ["maf|minor_(af|allele_freq(uency)?)|all_maf"]
  score: []  # a score test's statistic, which is beta / se²
  score_variance: []  # its variance, 1 / se²
  score_sd: []  # and its standard deviation, 1 / se
  ref_alt: []  # one column that ends in the reference allele and then the alternative one

# Names with a prefix or suffix, such as P_wald or meta_beta. They are tried when no plain name is there.
# The columns that share the chosen p's prefix or suffix come before all others.
qualified:
  p: "p(_val(ue)?)? .+|.+ p(_val(ue)?)?|pval.+|.+pval(ue)?"
  neglog10p: "(.+ )?((neg|minus|m)?_log_10_p(_val(ue)?)?|mlogp)( .+)?"
  beta: "(?!(se|std_err|sd|var|p|z) )(?!.* (se|std_err) ).+ beta(_1)?"
  se: "(?!(freq|frq|eaf|af) ).+ se(_beta|_1)?|se_(or|hr)"
# The p of another test than that of association, or an adjusted one.
other_p: ".*(\\b(het|phet|hwe|hw|q|fdr|bonf|bh|adj|adjusted|cochrans?|se)\\b|het_?(p|ero)).*"
log_p: ".*(\\b(ln|log)\\b|log_10).*"

# Analyses whose columns share no prefix or suffix. Choosing the p or the beta of one brings the rest.
analyses:
  - {p: [p_c|b_c_pval], beta: [b_c], se: [b_c_se]}  # COJO and mtCOJO, conditional
  - {p: [p_j], beta: [b_j], se: [b_j_se]}  # COJO, joint
  - {p: [p_value_are], beta: [effect_are], se: [std_err_are]}  # METAL, additive random effects

# A frequency is named for an allele's column (A1FREQ, af_alt), or else is taken to be the effect allele's.
frequency:
  of_allele:
    - "(pooled_)?({allele})_(allele_)?(af|frq|freqs?|frequency)|(af|frq|freq)_({allele})"
    - "(af|frq|freq)_({allele}) (1000_g|1kg|hapmap).*"
  bare: ["af|frq|freq|frequency|allele_freq(uency)?", "af_(controls?|ctrl)|frq_u_\\d+|f_con|f_u", f_cas]
  per_cent: (in )?(per ?cent(age)?|pct|perc)  # the end of a name that says so, as a % sign does
  spellings:  # of one allele's name
    - (a|al|allele)?_0
    - (a|al|allele)?_1
    - (a|al|allele)?_2
    - ref(erence)?(_allele)?
    - alt(ernate|ernative)?(_allele|_1)?|a

# Two columns that hold a variant's alleles without saying which has the effect. They supply the other
# allele, and identify the variant. In the reference pair, the second is the effect allele by convention.
reference_pair: ["ref(erence)?(_allele)?", "alt(ernate|ernative)?(_allele|_1)?"]
pairs:
  - [(a|al|allele)_1, (a|al|allele)_2]
  - [a_1|allele_1, a_0|allele_0]
  - [allele_a, allele_b]
  - ["minor(_allele)?", "major(_allele)?"]
unpaired_other: [(a|al|allele)_2|a_0|allele_0, "ref(erence)?(_allele)?", omitted]

# A layout applies when every entry of `when` matches a column, and none of `unless` does. The first is taken.
#   columns           replace the entries above, role by role. [] means that the layout has none.
#   expected_p        the p column that users expect; a finding says when another had to be taken
#   p_from_other_test p is not the test of beta / se, and can be far smaller than theirs
#   either_scale      the effect column holds a beta for some traits and an odds ratio for others
#   test_names_variant  in a variant's own row, the test column names that variant; other rows are covariates'
#   reference_strand  alleles are on the reference strand (always so with a REF and ALT pair)
layouts:
  - name: GWAS-VCF
    when: [chrom, pos, id, ref, alt, info, format]
    vcf: true

  - name: Pan-UKB
    when: [chr, pos, ref, alt, neglog10_pval_(meta.*|afr|amr|csa|eas|eur|mid)]
    expected_p: neglog10_pval_meta_hq
    columns:
      p: []
      neglog10p: [neglog10_pval_meta_hq, neglog10_pval_meta, neglog10_pval_(afr|amr|csa|eas|eur|mid)]

  - name: Pan-UKB (2022, ln p)
    when: [chr, pos, ref, alt, pval_(meta.*|afr|amr|csa|eas|eur|mid), low_confidence .+|pval_heterogeneity.*]
    expected_p: pval_meta_hq
    columns:
      p: []
      neglog10p: []
      lnp: [pval_meta_hq, pval_meta, pval_(afr|amr|csa|eas|eur|mid)]

  - name: GLGC
    when: [pos_b37, pvalue_neg_log10]
    p_from_other_test: true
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
      ci_lower: [hm_ci_lower]
      ci_upper: [hm_ci_upper]
      eaf: [hm_effect_allele_frequency]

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
    when: [genpos, allele_0, allele_1, "log10p( .+)?"]
    columns:
      pos: [genpos]

  - name: REGENIE (HTP)
    when: [effect, lci_effect, uci_effect]
    either_scale: true

  - name: MR-MEGA
    when: [beta_0, se_0, p_value_association]
    p_from_other_test: true
    columns:  # the other coefficients belong to the axes of ancestry
      p: [p_value_association]
      beta: [beta_0]
      se: [se_0]

  - name: GMMAT
    when: [a_1, a_2, n, af, pval, converged|score]
    columns:
      effect_allele: [a_2]
      score: [score]
      score_variance: [var]

  - name: GMMAT (GDS)
    when: [ref, alt, af, score, var, pval]
    columns:
      score: [score]
      score_variance: [var]

  - name: RVTESTS
    when: [u_stat, sqrt_v_stat, alt_eff_size]
    columns:
      score_sd: [sqrt_v_stat]

  - name: RVTESTS (Wald)
    when: [n_informative, test]
    test_names_variant: true

  - name: COJO
    when: [ref_a, freq_geno]
    columns:
      effect_allele: [ref_a]

  - name: Oxford BIG40
    when: [chr, rsid, pos, a_1, a_2, beta, se, pval_log10]
    columns:
      effect_allele: [a_2]

  - name: Hail
    when: ["locus(_contig)?", alleles]
    columns:
      ref_alt: [alleles]
      eaf: [af_allele_2]

  - name: Neale lab
    when: [variant, ytx|n_complete_samples|low_confidence_variant]
    columns:
      ref_alt: [variant]

  - name: GWAMA
    when: [reference_allele, other_allele]
    columns:
      effect_allele: [effect_allele, reference_allele]

  - name: METAL (LOGPVALUE)
    when: [allele_1, allele_2, direction, log p]
    columns:
      neglog10p: []
      log10p: [log p]
      n: [n, total_sample_size, weight]

  - name: METAL
    when: [allele_1, allele_2, direction, weight]
    columns:
      n: [n, total_sample_size, weight]

  - name: SNPTEST
    when: [allele_a, allele_b, frequentist_add_pvalue]
    columns:
      p: [frequentist_add_pvalue]
      effect_allele: [allele_b]

  - name: GEMMA
    when: [rs, ps, p_wald]
    columns:
      p: [p_wald]

  - name: QTL (tensorQTL, FastQTL, GTEx)
    when: ["variant(_id)?", slope|pval_nominal|gene_id|phenotype_id|molecular_trait_id]
    # Beside a column for the effect allele, the two alleles in an identifier can be in either order.
    unless: ["(effect|eff|tested|coded|assessed)_all(ele)?|ea|(a|al|allele)_1"]
    columns:
      p: [pval_nominal, "p(_val(ue)?)?"]
      ref_alt: ["variant(_id)?"]
