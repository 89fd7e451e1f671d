"""Horarios: work schedules. Durations written as text (`07:20`) are kept as text."""

from datetime import time
from functools import partial
from typing import Any

from pydantic import AliasChoices, Field, model_validator

from secullum.cards import COLUMNS
from secullum.fields import Model, OptionalTime
from secullum.lists import ListRoutes, read_leniently


def _flag(key: str) -> Any:
    return Field(False, alias=key)


def _optional(key: str) -> Any:
    return Field(None, alias=key)


def _many(key: str) -> Any:
    return Field((), alias=key)


class ScheduleDay(Model):
    """`weekday` 0 is Monday. `times` and `prefilled` follow the card's ten `COLUMNS`."""

    weekday: int = Field(alias="DiaSemana")
    times: tuple[OptionalTime, ...] = ()
    prefilled: tuple[bool, ...] = ()
    workload_minutes: int = Field(0, alias="Carga")
    kind: int = Field(0, alias="TipoDia")  # 0 normal, 1 overtime, 2 day off
    closing_hour: int | None = _optional("Fechamento")
    overtime_tolerance_minutes: int | None = _optional("ToleranciaExtra")
    absence_tolerance_minutes: int | None = _optional("ToleranciaFalta")
    overtime_group: int | None = _optional("GrupoDeExtra")
    compensated: bool = _flag("Compensado")
    free_lunch: bool = _flag("AlmocoLivre")
    neutral: bool = _flag("Neutro")
    adds_extra_time: bool = _flag("SomarT")
    extra_time: str | None = _optional("Acrescimo")

    @model_validator(mode="before")
    @classmethod
    def _gather_columns(cls, row: dict[str, Any]) -> dict[str, Any]:
        times = [row.get(column) for column in COLUMNS]
        prefilled = [row.get(f"Tipo{column}") == 1 for column in COLUMNS]
        return {"times": times, "prefilled": prefilled} | row

    @property
    def periods(self) -> list[tuple[time, time]]:
        """The stretches of work, without the `00:00` pair that pads a day with no break."""
        filled = [at for at in self.times if at is not None]
        if filled[1:3] == [time(0), time(0)] and len(filled) == 4:
            filled = [filled[0], filled[3]]
        pairs = zip(filled[::2], filled[1::2], strict=False)
        return [(start, end) for start, end in pairs if start != end]


class ScheduleOptions(Model):
    article_58_tolerance: bool = _flag("ToleranciaArtigo58")
    early_minutes_are_overtime: bool = _flag("QualquerMinutoAdiantadoComoExtra")
    late_minutes_are_absence: bool = _flag("QualquerMinutoAtrasadoComoFalta")
    overtime_past_tolerance_ignores_minimum: bool = _flag(
        "IgnorarLimiteMinimoCasoBatidaGerarExtrasSuperiorATolerancia"
    )
    absence_past_tolerance_ignores_minimum: bool = _flag(
        "IgnorarLimiteMinimoCasoBatidaGerarFaltasSuperiorATolerancia"
    )
    deducts_tolerance_from_overtime: bool = _flag("DescontarToleranciaDasHorasExtras")
    deducts_tolerance_from_absence: bool = _flag("DescontarToleranciaDasHorasFaltas")
    uses_meal_tolerance: bool = _flag("UsarToleranciaRefeicoes")
    meal_tolerance_minutes: int | None = _optional("ToleranciaRefeicoesMinutos")
    minimum_absence_minutes: int | None = _optional("LimiteMinimoDeFaltasNoDiaMinutos")
    minimum_overtime_minutes: int | None = _optional("LimiteMinimoDeExtrasNoDiaMinutos")
    flags_short_lunches: bool = _flag("SinalizarEmVermelhoAlmocosCurtos")
    ignores_night_hours: bool = _flag("NaoCalcularNenhumaHoraNoturna")
    blank_day_is_absence: bool = _flag("PreencherFaltasQuandoDiaEstiverEmBranco")
    separates_night_hours: bool = _flag("SepararHorasNoturnasDeHorasNormais")
    holidays_are_overtime: bool = _flag("ConsiderarFeriadosComoHoraExtra")
    uses_extra_time_above_workload: bool = _flag("UsarTempoMaisMenosCargaSuperior")
    extra_time_workload_percent: float | None = _optional(
        "PercentualCargaUsarTempoMaisMenosMinutos"
    )
    punches_cancel_neutral: bool = _flag("DesconsiderarNeutroQuandoHouverBatidasNoDia")
    compensation: int | None = _optional("Compensacao")  # None on a fixed schedule
    workload: str | None = _optional("Carga")  # of a flexible one
    night_starts: OptionalTime = _optional("PeriodoEspecialAdicionalNoturnoInicio")
    night_ends: OptionalTime = _optional("PeriodoEspecialAdicionalNoturnoFim")


class OvertimeRules(Model):
    groups_equal_rates: bool = _flag("AgruparExtras")
    only_from_group: bool = _flag("SomenteGrupoExtras")
    uses_rest_between_shifts: bool = _flag("UsarInterjornada")
    # The manual calls it a flag, though its name is that of a duration.
    rest_between_shifts: bool | str | None = _optional("Interjornada")
    separates_rest_between_shifts: bool = _flag("InterjornadaSeparada")
    absence_deduction: int | None = _optional("DescontarFaltasExtras")
    accumulation: int | None = _optional("Acumulo")


class OvertimeBand(Model):
    order: int | None = _optional("Ordem")
    hours: float | None = _optional("Horas")
    column: float | None = _optional("Coluna")


class OvertimeScale(Model):
    """`day_kind` 0 is working days, 1 Saturday, 2 Sunday, 3 holidays; the manual lists sixteen."""

    day_kind: int | None = Field(None, validation_alias=AliasChoices("DiaSemana", "Dia Semana"))
    control: int | None = _optional("Controle")  # 0 daily, 1 weekly, 2 monthly
    special_day: int | None = _optional("DiaEspecial")  # here 0 is Sunday
    bands: tuple[OvertimeBand, ...] = _many("Faixas")


class RestBand(Model):
    order: int | None = _optional("Ordem")
    limit: str | None = _optional("Limite")
    deduction: str | None = _optional("Desconto")


class WeeklyRest(Model):
    """The paid weekly rest (DSR)."""

    kind: int | None = _optional("Tipo")  # 0 automatic, 1 variable
    value: str | None = _optional("ValorDescanso")
    absence_limit: str | None = _optional("LimiteHorasFaltas")
    holiday_rule: int | None = _optional("IncluirFeriado")
    sunday_holiday_counts_once: bool = _flag("FeriadoDomingoApenasUmDescanso")
    overtime_column: int | None = _optional("IncluirHorasExtrasLocal")
    overtime_basis: int | None = _optional("IncluirHorasExtrasBaseCalculo")
    overtime_days_a_week: int | None = _optional("IncluirHorasExtrasDiasUteisSemana")
    absence_costs_holidays: bool = _flag("DescontarFeriadosCasoFaltas")
    kept_before_admission: bool = _flag("NaoDescontarAntesAdmissao")
    kept_during_leave: bool = _flag("NaoDescontarDuranteAfastamento")
    bands: tuple[RestBand, ...] = _many("Faixas")


class DayTolerance(Model):
    """The earliest and the latest time that count as on time, for each of the ten `COLUMNS`."""

    weekday: int | None = _optional("DiaSemana")
    windows: tuple[tuple[OptionalTime, OptionalTime], ...] = ()

    @model_validator(mode="before")
    @classmethod
    def _gather_columns(cls, row: dict[str, Any]) -> dict[str, Any]:
        return {"windows": [(row.get(f"{c}De"), row.get(f"{c}Ate")) for c in COLUMNS]} | row


class Tolerances(Model):
    enabled: bool = _flag("UsaToleranciaEspecifica")
    days: tuple[DayTolerance, ...] = _many("Tolerancias")


class Schedule(Model):
    """Employees refer to it by `number`. Only where `kind` is 0, weekly, do `days` describe it."""

    id: int | None = _optional("Id")
    number: int = Field(alias="Numero")
    name: str = Field("", alias="Descricao")
    kind: int = Field(0, alias="Tipo")
    disabled: bool = _flag("Desativar")
    days: tuple[ScheduleDay, ...] = _many("Dias")
    options: ScheduleOptions | None = _optional("Opcoes")
    overtime: OvertimeRules | None = _optional("Extras")
    overtime_scales: tuple[OvertimeScale, ...] = _many("FaixasExtras")
    weekly_rest: WeeklyRest | None = _optional("Descanso")
    tolerances: Tolerances | None = _optional("ToleranciaEspecifica")


class ScheduleRoutes(ListRoutes):
    async def schedules(self) -> list[Schedule]:
        """The schedules, except those whose number, kind or days cannot be read."""
        read = partial(read_leniently, Schedule, vital=["Tipo", "Dias"])
        async with self._session.call("Horarios", whole_company=True) as call:
            return self._usable(call.route, await call.read_rows(read))
