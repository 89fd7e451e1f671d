"""`Horarios`: the shape of a schedule on the wire, and its translation to and from `Schedule`."""

from sandbox.secullum.cards import SLOTS
from sandbox.secullum.records import Json
from sandbox.secullum.schedules import Schedule, Tolerance, running_minutes, spans
from sandbox.secullum.shapes import (
    FLAG,
    INTEGER,
    NUMBER,
    Shape,
    between,
    each,
    hour,
    list_of,
    nested,
    required,
    text,
)
from sandbox.secullum.wire import write_duration

EXTRA_DAY, DAY_OFF = 1, 2

_OPTIONS: Shape = {
    "HorarioId": INTEGER,
    **each(
        FLAG,
        """ToleranciaArtigo58 IgnorarLimiteMinimoCasoBatidaGerarExtrasSuperiorATolerancia
        QualquerMinutoAdiantadoComoExtra QualquerMinutoAtrasadoComoFalta
        IgnorarLimiteMinimoCasoBatidaGerarFaltasSuperiorATolerancia
        DescontarToleranciaDasHorasExtras DescontarToleranciaDasHorasFaltas UsarToleranciaRefeicoes
        SinalizarEmVermelhoAlmocosCurtos NaoCalcularNenhumaHoraNoturna
        PreencherFaltasQuandoDiaEstiverEmBranco SepararHorasNoturnasDeHorasNormais
        ConsiderarFeriadosComoHoraExtra UsarTempoMaisMenosCargaSuperior
        DesconsiderarNeutroQuandoHouverBatidasNoDia""",
    ),
    **each(
        INTEGER,
        """ToleranciaRefeicoesMinutos LimiteMinimoDeFaltasNoDiaMinutos
        LimiteMinimoDeExtrasNoDiaMinutos""",
    ),
    "PercentualCargaUsarTempoMaisMenosMinutos": NUMBER,
    **each(hour, "PeriodoEspecialAdicionalNoturnoInicio PeriodoEspecialAdicionalNoturnoFim"),
}
_OVERTIME: Shape = {
    "HorarioId": INTEGER,
    **each(
        FLAG, "AgruparExtras SomenteGrupoExtras UsarInterjornada Interjornada InterjornadaSeparada"
    ),
    "DescontarFaltasExtras": between(0, 1),
    "Acumulo": between(0, 8),
}
_OVERTIME_BANDS: Shape = {
    "HorarioId": INTEGER,
    "DiaSemana": required(between(0, 15)),
    "Controle": between(0, 2),
    "DiaEspecial": between(0, 6),
    "Faixas": required(
        list_of({"Ordem": required(INTEGER), **each(required(NUMBER), "Horas Coluna")})
    ),
}
_WEEKLY_REST: Shape = {
    "HorarioId": INTEGER,
    **each(between(0, 1), "Tipo IncluirHorasExtrasBaseCalculo"),
    **each(required(text(5)), "ValorDescanso LimiteHorasFaltas"),
    "IncluirFeriado": between(0, 3),
    "IncluirHorasExtrasLocal": between(0, 2),
    "IncluirHorasExtrasDiasUteisSemana": between(1, 7),
    **each(
        FLAG,
        """FeriadoDomingoApenasUmDescanso DescontarFeriadosCasoFaltas NaoDescontarAntesAdmissao
        NaoDescontarDuranteAfastamento""",
    ),
    "Faixas": required(
        list_of({"Ordem": required(INTEGER), **each(required(text(5)), "Limite Desconto")})
    ),
}
_DAY: Shape = {
    "HorarioId": INTEGER,
    "DiaSemana": required(between(0, 6)),
    **dict.fromkeys(SLOTS, hour),
    **{f"Tipo{slot}": between(0, 1) for slot in SLOTS},
    "Fechamento": between(0, 23),
    **each(between(0, 59), "ToleranciaExtra ToleranciaFalta"),
    **each(INTEGER, "GrupoDeExtra Carga"),
    "TipoDia": between(0, 2),
    **each(FLAG, "Compensado AlmocoLivre Neutro SomarT"),
    "Acrescimo": text(5),
}
_TOLERANCE: Shape = {
    "HorarioId": INTEGER,
    "DiaSemana": required(lambda fields, name: fields.raw(name)),  # the manual types it as a flag
    **{f"{slot}{end}": hour for slot in SLOTS for end in ("De", "Ate")},
}
SHAPE: Shape = {
    "Numero": required(INTEGER),
    "Descricao": required(text(50)),
    "Opcoes": required(nested(_OPTIONS)),
    "Extras": required(nested(_OVERTIME)),
    "Descanso": required(nested(_WEEKLY_REST)),
    "Dias": required(list_of(_DAY)),
    "FaixasExtras": required(list_of(_OVERTIME_BANDS)),
    "ToleranciaEspecifica": nested(
        {"UsaToleranciaEspecifica": FLAG, "Tolerancias": list_of(_TOLERANCE)}
    ),
}


def as_body(schedule: Schedule) -> Json:
    """The POST that would create a schedule. `Dias` says nothing of a cyclic one."""
    week = schedule.days if schedule.cycle_start is None else ((),) * 7
    tolerance = schedule.tolerance
    bands = [{"Ordem": 1, "Horas": 2, "Coluna": 50}, {"Ordem": 2, "Horas": 22, "Coluna": 60}]
    return {
        "Numero": schedule.number,
        "Descricao": schedule.name,
        "Opcoes": {
            "DesconsiderarNeutroQuandoHouverBatidasNoDia": schedule.punches_cancel_neutral,
            "ToleranciaArtigo58": tolerance.article_58,
            "UsarToleranciaRefeicoes": bool(tolerance.meal),
            "ToleranciaRefeicoesMinutos": tolerance.meal,
            "LimiteMinimoDeFaltasNoDiaMinutos": tolerance.daily_absence,
            "LimiteMinimoDeExtrasNoDiaMinutos": tolerance.daily_overtime,
        },
        "Extras": {"DescontarFaltasExtras": 0, "Acumulo": 0},
        "Descanso": {"ValorDescanso": "08:00", "LimiteHorasFaltas": "08:00", "Faixas": []},
        "FaixasExtras": [{"DiaSemana": 0, "Controle": 0, "Faixas": bands}],
        "Dias": [_day_body(schedule, weekday, times) for weekday, times in enumerate(week)],
    }


def _day_body(schedule: Schedule, weekday: int, times: tuple[str, ...]) -> Json:
    kinds = {
        **dict.fromkeys(schedule.extra_days, EXTRA_DAY),
        **dict.fromkeys(schedule.days_off, DAY_OFF),
    }
    premarked = SLOTS[1:3] if schedule.premarked and len(times) >= 4 else ()
    return {
        "DiaSemana": weekday,
        **dict(zip(SLOTS, times, strict=False)),
        **{f"Tipo{slot}": int(slot in premarked) for slot in SLOTS},
        "Carga": sum(spans(running_minutes(times))) or schedule.loads[weekday],
        "Fechamento": schedule.closing_minute // 60,
        "TipoDia": kinds.get(weekday, 0),
        "Neutro": weekday in schedule.neutral_days,
        "AlmocoLivre": schedule.free_lunch,
        "ToleranciaExtra": schedule.tolerance.overtime,
        "ToleranciaFalta": schedule.tolerance.absence,
    }


def as_schedule(record: Json) -> Schedule:
    """Where a `Schedule` has one value for the whole week, it takes the days' highest."""
    days, options = {day["DiaSemana"]: day for day in record["Dias"]}, record["Opcoes"]
    week = [days.get(weekday, {}) for weekday in range(7)]

    def highest(field: str) -> int:
        return max(day.get(field) or 0 for day in week)

    def weekdays(field: str, value: int) -> tuple[int, ...]:
        return tuple(weekday for weekday, day in enumerate(week) if day.get(field) == value)

    meal = options["ToleranciaRefeicoesMinutos"] if options["UsarToleranciaRefeicoes"] else 0
    return Schedule(
        record["Descricao"],
        tuple(tuple(day[slot] for slot in SLOTS if day.get(slot)) for day in week),
        number=record["Numero"],
        loads=tuple(0 if day.get("Entrada1") else day.get("Carga") or 0 for day in week),
        neutral_days=weekdays("Neutro", True),
        punches_cancel_neutral=options["DesconsiderarNeutroQuandoHouverBatidasNoDia"],
        extra_days=weekdays("TipoDia", EXTRA_DAY),
        days_off=weekdays("TipoDia", DAY_OFF),
        premarked="with_exit" if highest("TipoSaida1") else None,
        free_lunch=bool(highest("AlmocoLivre")),
        closing_hour=highest("Fechamento") or None,
        tolerance=Tolerance(
            article_58=options["ToleranciaArtigo58"],
            absence=highest("ToleranciaFalta"),
            overtime=highest("ToleranciaExtra"),
            meal=meal or 0,
            daily_absence=options["LimiteMinimoDeFaltasNoDiaMinutos"] or 0,
            daily_overtime=options["LimiteMinimoDeExtrasNoDiaMinutos"] or 0,
        ),
    )


def complete(record: Json, schedule: Schedule) -> None:
    """Add to a stored record what only the GET has."""
    record.update(Tipo=int(schedule.cycle_start is not None), Desativar=False, Ciclos=None)
    load = schedule.flexible_load
    record["Opcoes"].update(
        Compensacao=0 if load else None, Carga=write_duration(load) if load else None
    )
    tolerances = (record["ToleranciaEspecifica"] or {}).get("Tolerancias", [])
    parts = [record["Opcoes"], record["Extras"], record["Descanso"]]
    for part in (*parts, *record["Dias"], *record["FaixasExtras"], *tolerances):
        part["HorarioId"] = record["Id"]
    for day in record["Dias"]:
        day.update({slot: "" for slot in SLOTS[:4] if day[slot] is None})
