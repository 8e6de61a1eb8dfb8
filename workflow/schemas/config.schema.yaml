$schema: https://json-schema.org/draft/2020-12/schema
title: gwasrep config
# Each description completes the sentence "It must be …" in an error message.
type: object
additionalProperties: false
required: [name, studies]
properties:
  name:
    description: a name for results/<name>/ that is safe in a path, of letters, digits, '_', '-' and '.'
    type: string
    pattern: '^\w[\w.-]{0,99}$'
  studies:
    description: a list of two or more studies, each with a name and a source
    type: array
    minItems: 2
    items:
      description: "a study, such as {name: UKB, source: ukb.tsv.gz}"
      type: object
      additionalProperties: false
      required: [name, source]
      properties:
        name:
          description: 'a name that is safe in a path: no leading dot, and none of / \ : ; | * ? $ ` " { }'
          type: string
          pattern: '^(?!\.)[^/\\:;|*?$`"{}\x00-\x1f]{1,100}$'
        source: &sources
          description: a source, or a list of them
          type: array
          minItems: 1
          items:
            description: a path, a pattern such as chr*.gz, an http(s) URL or opengwas:<id>
            type: string
            minLength: 1
        build: &build
          description: GRCh37 or GRCh38 (or hg19, hg38)
          type: string
          enum: [GRCh37, GRCh38, hg19, hg38]
        inflation:
          description: a number above 0 by which to divide the study's z², such as 1.08
          type: number
          exclusiveMinimum: 0
        contains:
          description: a list of the other studies that this meta-analysis contains, such as [UKB, BBJ]
          type: array
          uniqueItems: true
          items: &study {description: the name of a study, type: string}
        where:
          description: "the value that a row must have in each named column, such as {gene_id: ENSG00000130164}"
          type: object
          additionalProperties: {description: one value of that column, type: string, minLength: 1}
        checksum:
          description: md5:<32 hex digits> or sha256:<64 hex digits>
          type: string
          pattern: '^(md5|MD5):[0-9a-fA-F]{32}$|^(sha256|SHA256):[0-9a-fA-F]{64}$'
        columns:
          description: "column names by role, such as {p: P_replication}"
          type: object
          additionalProperties: false
          properties:
            rsid: &column {description: the name of a column, type: string, minLength: 1}
            chrom: *column
            pos: *column
            p: *column
            neglog10p: *column
            lnp: *column
            z: *column
            beta: *column
            se: *column
            odds_ratio: *column
            effect_allele: *column
            other_allele: *column
            log10p: *column
            eaf: *column
            "n": *column
            info: *column
            id: *column
            ci_lower: *column
            ci_upper: *column
  features: {description: "variants, genes or other", type: string, enum: [variants, genes, other], default: variants}
  species: {description: human or other, type: string, enum: [human, other], default: human}
  aligned: {description: true or false, type: boolean, default: false}
  relative_to: {description: "config, to look for files beside the config", type: string, enum: [config]}
  build: *build
  panel: &source {description: "a path, an http(s) URL or reference:<name>", type: string, minLength: 1}
  chain: *source
  ld_scores: *sources
  overlap:
    description: "a list such as [{studies: [A, B], correlation: 0.5}]"
    type: array
    items:
      description: "a pair of studies, such as {studies: [A, B], correlation: 0.5, se: 0.01}"
      type: object
      additionalProperties: false
      required: [studies, correlation]
      properties:
        studies:
          description: a list of two distinct study names
          type: array
          minItems: 2
          maxItems: 2
          uniqueItems: true
          items: *study
        correlation: {description: a number from -1 to 1, type: number, minimum: -1, maximum: 1}
        se: {description: a number from 0 to 1, type: number, minimum: 0, maximum: 1, default: 0}
  filters:
    description: "a mapping such as {maf: 0.01, info: 0.8}"
    type: object
    additionalProperties: false
    properties:
      maf: {description: "a frequency from 0 to 0.5, such as 0.01", type: number, minimum: 0, maximum: 0.5}
      info: {description: "a number from 0 to 1, such as 0.8", type: number, minimum: 0, maximum: 1}
      "n":
        description: a share of the study's 90th percentile of N, from 0 to 1, such as 0.67
        type: number
        minimum: 0
        maximum: 1
      exclude:
        description: 'a list of regions, such as ["6:25000000-34000000"]'
        type: array
        items:
          description: 'a region such as "6:25000000-34000000"'
          type: string
          pattern: '^\w[\w.]*:\d[\d,]*[-–]\d[\d,]*$'
  genes: *source
  symbols: *source
  pathways:
    description: enrichr:<library>, or the path or URL of a GMT file
    type: string
    minLength: 1
  enrichment: {description: local or enrichr, type: string, enum: [local, enrichr], default: local}
  r:
    description: a list of distinct whole numbers from 2 to the number of studies
    type: array
    minItems: 1
    uniqueItems: true
    items: &r {description: a whole number from 2 to the number of studies, type: integer, minimum: 2}
  alpha:
    description: a number between 0 and 1, such as 0.01 (for pfer, any number above 0)
    type: number
    exclusiveMinimum: 0
    default: 0.01
  error: {description: "fdr, fwer or pfer", type: string, enum: [fdr, fwer, pfer], default: fdr}
  methods:
    description: a list of distinct methods, such as [adafilter, efilter_b]
    type: array
    minItems: 1
    uniqueItems: true
    default: [adafilter, efilter_b, bonferroni]
    items: {description: the name of a method, type: string}  # gwasrep.stats.methods supplies the names
  missing: {description: drop or keep, type: string, enum: [drop, keep], default: drop}
  kappa:
    description: a number between 0 and 1, or a list of them
    type: array
    minItems: 1
    items: {description: a number between 0 and 1, type: number, exclusiveMinimum: 0, exclusiveMaximum: 1}
  tau:
    description: a number above 0 and at most 1, or a list of them
    type: array
    minItems: 1
    items: {description: a number above 0 and at most 1, type: number, exclusiveMinimum: 0, maximum: 1}
  direction: {description: any or same, type: string, enum: [any, same], default: any}
  locus_distance:
    description: a whole number of bases, such as 500000
    type: integer
    minimum: 0
    default: 500000
  table6:
    description: "a mapping such as {r: 2, terms: [HDL Remodeling]}"
    type: object
    additionalProperties: false
    default: {}
    properties:
      r: *r
      terms:
        description: a list of distinct pathway names
        type: array
        minItems: 1
        uniqueItems: true
        items: {description: a pathway's name, type: string}
  cfdr:
    description: "a mapping such as {principal: UKB, conditional: [BBJ]}"
    type: object
    additionalProperties: false
    required: [principal, conditional]
    properties:
      principal: *study
      conditional:
        description: a list of distinct study names
        type: array
        minItems: 1
        uniqueItems: true
        items: *study
      alpha: {description: a number between 0 and 1, type: number, exclusiveMinimum: 0, exclusiveMaximum: 1}
      adjusted: {description: true or false, type: boolean, default: true}
  simulated: {description: true or false, type: boolean, default: false}
  versus_paper: {description: true or false, type: boolean, default: false}
  hosts:
    description: a mapping with the keys opengwas and enrichr
    type: object
    additionalProperties: false
    default: {}
    properties:
      opengwas:
        description: an https address under opengwas.io, or a loopback one, because the token is sent there
        type: string
        pattern: '^(https://[a-z0-9.-]+\.opengwas\.io|https?://(127\.0\.0\.1|localhost|\[::1\])(:\d+)?)/?$'
        default: https://api.opengwas.io
      enrichr:
        description: an http(s) address
        type: string
        pattern: '^https?://[^/]+'
        default: https://maayanlab.cloud
  replicates: {description: "a whole number, 2 or more", type: integer, minimum: 2, default: 500}
  seed: {description: "a whole number, 0 or more", type: integer, minimum: 0, default: 1}
