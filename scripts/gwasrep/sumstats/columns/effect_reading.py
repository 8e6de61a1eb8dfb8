"""Choose the reading of a study's effects that fits its p-values, or find that none does."""

from collections.abc import Mapping

import numpy as np

from gwasrep.findings import Kind
from gwasrep.sumstats.columns.candidates import (
    FEWEST_ROWS,
    OTHER_SCALE,
    Candidates,
    Reading,
    apart_from,
    on_other_scales,
    only,
)
from gwasrep.sumstats.columns.effects import EFFECT_ROLES
from gwasrep.sumstats.columns.p_reading import SAME_ANALYSIS, drop_p_unrelated_to_named_z, settle_p_scale
from gwasrep.sumstats.columns.p_values import P_ROLES
from gwasrep.sumstats.columns.sample import MANY_ROWS, ColumnSample
from gwasrep.sumstats.columns.z_agreement import Agreement, Size, compare

EFFECT_RESCALED = Kind("effect_rescaled", "note")
EFFECT_COLUMN_LEFT_OUT = Kind("effect_column_left_out", "note")
EFFECTS_FROM_OTHER_COLUMNS = Kind("effects_from_other_columns", "note")
SIGN_FROM_OTHER_COLUMN = Kind("sign_from_other_column", "note")
NAMED_EFFECTS_MISFIT = Kind(
    "named_effects_misfit", "unchecked", "direction", "the effects named for {studies} do not fit the rest of the file"
)


_HOLDS = {"beta": "betas or log odds ratios", "odds_ratio": "odds ratios"}
_ROUGH_SE = ("ci_lower", "ci_upper", "score_sd")


def best_reading(offered: Candidates, evidence: ColumnSample) -> Reading:
    reading = Reading(dict(offered.by_name))
    settle_p_scale(reading, offered, evidence)
    rows_against_p = drop_p_unrelated_to_named_z(reading, offered, evidence)
    _Effects(reading, offered, evidence).settle()
    reading.confirmed |= rows_against_p >= MANY_ROWS
    return reading


class _Effects:
    """Settles the effect's columns and z, against p or, without p, against each other."""

    def __init__(self, reading: Reading, offered: Candidates, evidence: ColumnSample) -> None:
        self.reading, self.offered, self.evidence = reading, offered, evidence
        self.p = dict(list(only(reading.roles, P_ROLES).items())[:1])
        stated = only(reading.roles, EFFECT_ROLES)
        # Columns with no number in these rows are not judged. They may have numbers further down.
        self.empty = {role: column for role, column in stated.items() if not len(evidence.known(column))}
        self.z = only(apart_from(stated, self.empty), ["z"])
        self.effect = apart_from(stated, ["z", *self.empty])
        self.effect_is_named = bool(offered.named.keys() & OTHER_SCALE.keys())
        self.against = self.p or self.z
        self.reference = None
        if self.p:
            self.reference = evidence.size_from_p(*next(iter(self.p.items())))
        elif self.z:
            self.reference = evidence.size_from_effects(self.z)

    def settle(self) -> None:
        effect_fault = self._settle_scale()
        z_fault = self._fault(self.z) if self.p else None
        effect_fit, z_fit = self._fit(self.effect), self._fit(self.z)
        if self.p and effect_fit.close and z_fit.rows >= FEWEST_ROWS and not z_fit.close:
            z_fault = z_fault or f"{self.offered.names_of(self.z)} does not fit {self.offered.names_of(self.p)}"
        fits = effect_fit.close or z_fit.close
        if self.p and not fits and not self.offered.named.keys() & {"z", *OTHER_SCALE}:
            if self._take_other_analysis(bool(effect_fault or z_fault)):
                effect_fault = z_fault = None
            elif not effect_fault and not z_fault:
                effect_fault = z_fault = self._belongs_to_other_p()
        self._drop_faulty(effect_fault, z_fault)
        self._settle_signs()
        kept = {} if self.reading.effects_error else self.empty | self.z | self.effect
        self.reading.roles = only(self.reading.roles, P_ROLES) | kept
        self.reading.confirmed = self._fit(self.effect if not self.p else kept).close

    def _report(self, kind: Kind, message: str, remedy: str = "") -> None:
        self.reading.findings.append(kind(message, remedy))

    def _fit(self, roles: Mapping[str, int], reference: Size | None = None) -> Agreement:
        size = self.evidence.size_from_effects(roles)
        unknown = Size(*np.full((3, len(self.evidence)), np.nan))
        return compare(size, reference or self.reference or unknown, self.offered.known.p_from_other_test)

    def _is_centred_on_one(self, column: int) -> bool:
        se = self.evidence.numbers[self.effect["se"]] if "se" in self.effect else None
        return self.evidence.is_centred_on_one(column, self.reference.value if self.reference else se)

    def _fault(self, roles: Mapping[str, int]) -> str | None:
        """Why these columns cannot be what `roles` says."""
        fit, names = self._fit(roles), self.offered.names
        if "odds_ratio" in roles and "beta" not in roles and self.evidence.has_negatives(roles["odds_ratio"]):
            return f"{names[roles['odds_ratio']]} has negative values, which an odds ratio never has"
        if fit.contradiction:
            return (
                f"{self.offered.names_of(roles)} contradict {self.offered.names_of(self.against)} ({fit.contradiction})"
            )
        if fit.rows:
            return None
        if "beta" in roles and self._is_centred_on_one(roles["beta"]):
            is_chance = len(self.evidence) < MANY_ROWS and roles.keys() & {"se", "ci_lower"}
            if not (is_chance and self.evidence.looks_null(roles)):
                return f"{names[roles['beta']]} is never negative and is centred on 1, as odds ratios are"
        elif "odds_ratio" in roles and self.evidence.is_centred_on_zero(roles["odds_ratio"]):
            return f"{names[roles['odds_ratio']]} is centred on 0, which odds ratios never are"
        return None

    def _settle_scale(self) -> str | None:
        """Read the effect's columns on another scale if that fits better. Returns what is still wrong with them."""
        fault, own = self._fault(self.effect), self._fit(self.effect)
        if not fault and (own.exact or own.rows < FEWEST_ROWS):
            return None
        usable = [(self._fit(roles), roles) for roles in on_other_scales(self.effect) if not self._fault(roles)]
        usable = [(fit, roles) for fit, roles in usable if fit.rows >= 0.9 * own.rows and self._is_likely(roles, fit)]
        fit, best = min(usable, key=lambda pair: pair[0].error, default=(own, None))
        looks_like_ratios = "beta" in self.effect and self._is_centred_on_one(self.effect["beta"])
        is_better = not own.close and fit.error < own.error * (1 if looks_like_ratios else 0.5)
        if best is None or not (fault or is_better):
            bare = apart_from(self.effect, _ROUGH_SE)
            if fault and self.p and bare != self.effect and not self._fault(bare):
                self._report(EFFECT_COLUMN_LEFT_OUT, f"{fault}, so the standard errors are unknown.")
                self.effect = bare
                return None
            return fault
        changed = {role: column for role, column in best.items() if self.effect.get(role) != column}
        rescaled = only(changed, OTHER_SCALE)
        if rescaled and self.effect_is_named:
            return f"{fault}; {self.offered.config_line(rescaled)} would fit" if fault else None
        for role, column in rescaled.items():
            if not self.offered.known.either_scale:
                self._report(
                    EFFECT_RESCALED,
                    f"{self.offered.names[column]} was read as {_HOLDS[role]}, because "
                    f"{fault or 'that fits the p-values far better'}.",
                    f"To confirm it, add {self.offered.config_line(rescaled)}.",
                )
        if "ratio_se" in changed:
            self._report(
                EFFECT_RESCALED,
                f"{self.offered.names[changed['ratio_se']]} was read as the standard error of the odds ratio itself, "
                "not of its logarithm, because that fits the p-values.",
            )
        if not changed and "se" in best:
            left_out = apart_from(self.effect, best)
            self._report(
                EFFECT_COLUMN_LEFT_OUT,
                f"{self.offered.names_of(left_out)} was left out, as it does not fit the p-values.",
            )
        self.effect = best
        return None

    def _is_likely(self, roles: Mapping[str, int], fit: Agreement) -> bool:
        """A reading that is not close to p must at least look like what it is read as."""
        if fit.close:
            return True
        if "odds_ratio" not in roles:
            return "beta" in roles and self.evidence.is_centred_on_zero(roles["beta"])
        has_se = bool(roles.keys() & {"se", "ci_lower"})
        is_whole_gwas = bool(fit.rows) or not has_se or self.evidence.looks_null(roles)
        return "ratio_se" not in roles and self._is_centred_on_one(roles["odds_ratio"]) and is_whole_gwas

    def _take_other_analysis(self, own_is_faulty: bool) -> bool:
        for roles in self.offered.other_analyses:
            fit = self._fit(roles)
            if fit.close and fit.rows >= (2 if own_is_faulty else FEWEST_ROWS) and not self._fault(roles):
                own = self.z | self.effect
                if own.keys() & {"z", *OTHER_SCALE}:
                    self._report(
                        EFFECTS_FROM_OTHER_COLUMNS,
                        f"the effects were taken from {self.offered.names_of(roles)}, which fit "
                        f"{self.offered.names_of(self.p)} where {self.offered.names_of(own)} do not.",
                        f"To confirm it, add {self.offered.config_line(roles)}.",
                    )
                self.empty = {}
                self.z, self.effect = only(roles, ["z"]), apart_from(roles, ["z"])
                return True
        return False

    def _belongs_to_other_p(self) -> str | None:
        """As BETA and SE belong to P, when P_replication is the chosen p and has no effects of its own."""
        own = self.z | self.effect
        fit = self._fit(own)
        if fit.rows < 2 or fit.correlation > SAME_ANALYSIS or self.offered.known.p_from_other_test:
            return None
        for column in self.offered.other_p:
            if self._fit(own, self.evidence.size_from_p("p", column)).close:
                names = self.offered.names_of
                return f"{names(own)} belong to {self.offered.names[column]}, and not to {names(self.p)}"
        return None

    def _drop_faulty(self, effect_fault: str | None, z_fault: str | None) -> None:
        """What the user named stays, with a finding. The rest goes, and without a sign no effect is left."""
        if effect_fault and self.effect_is_named and not self.p and "z" not in self.offered.named:
            self.z, effect_fault = {}, None  # p then comes from the named effect, and not from a z that was found
        for fault, is_named in ((effect_fault, self.effect_is_named), (z_fault, "z" in self.offered.named)):
            if fault and is_named:
                self._report(
                    NAMED_EFFECTS_MISFIT, f"{fault}. The columns were read as the config names them.", "Check them."
                )
        faults = []
        if effect_fault and self.effect and not self.effect_is_named:
            faults.append(effect_fault)
            if not self.p and "z" not in self.offered.named:
                self.z = {}  # nothing shows which of the two is right
            self.effect = {}
        if z_fault and self.z and "z" not in self.offered.named:
            faults.append(z_fault)
            self.z = {}
        if not faults:
            return
        cause = "; ".join(dict.fromkeys(faults))
        if left := only(self.z | self.effect, ["z", *OTHER_SCALE]):
            self._report(EFFECT_COLUMN_LEFT_OUT, f"{cause}, so {self.offered.names_of(left)} alone gives the effects.")
        else:
            self.reading.effects_error, self.reading.effects_remedy = f"{cause}.", self._advice()

    def _advice(self) -> str:
        own = apart_from(only(self.offered.by_name, ["z", *OTHER_SCALE, "se"]), self.empty)
        return (
            "Name the right columns in the study's config, as beta or odds_ratio with se, or as z. "
            f"To use these as they are, add {self.offered.config_line(own)}."
        )

    def _settle_signs(self) -> None:
        """z and the effect can differ in sign because one has none, which is mended row by row, or be at odds."""
        if not self.z or not self.effect.keys() & OTHER_SCALE.keys():
            return
        only_z, only_effect, both = self.evidence.opposed_signs(self.z | self.effect)
        z_name, effect_name = self.offered.names_of(self.z), self.offered.names_of(only(self.effect, OTHER_SCALE))
        if only_z + only_effect <= max(0.05 * both, min(both, 1)):  # a few strays
            return
        if not both and not (only_z and only_effect):
            unsigned, signed = (effect_name, z_name) if only_z else (z_name, effect_name)
            self._report(SIGN_FROM_OTHER_COLUMN, f"{unsigned} has no sign, so the sign was taken from {signed}.")
        elif "z" in self.offered.named:
            self.effect = {}
        elif self.effect_is_named:
            self.z = {}
        elif self.p and self._fit(self.z).close and self._fit(self.effect).rows and not self._fit(self.effect).close:
            self._report(
                EFFECT_COLUMN_LEFT_OUT,
                f"{effect_name} disagrees with {z_name} and p, so {z_name} alone gives the effects.",
            )
            self.effect = {}
        else:
            self.reading.effects_error = (
                f"{z_name} and {effect_name} have opposite signs in {only_z + only_effect:,} of the "
                f"{len(self.evidence):,} rows compared."
            )
            self.reading.effects_remedy = (
                "Name the one that is for the effect allele: "
                f"{self.offered.config_line(self.z)} or {self.offered.config_line(only(self.effect, OTHER_SCALE))}."
            )
