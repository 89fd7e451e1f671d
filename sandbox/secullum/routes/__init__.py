"""The API's routes. A handler takes the bank and the request, and raises to refuse."""

from collections.abc import Callable
from functools import partial

from sandbox.secullum.bank import Bank
from sandbox.secullum.registries import REGISTRIES
from sandbox.secullum.replies import Answer
from sandbox.secullum.routes import (
    activities,
    card_edits,
    changes,
    employees,
    inclusion,
    leaves,
    reports,
    structures,
    tables,
)
from sandbox.secullum.wire import Ask

Handler = Callable[[Bank, Ask], Answer]

NEW_IN_2026 = ("Estruturas", "CartaoPonto", "Atividades", "Arquivos", "Funcionarios/fotos")


def api_routes() -> dict[tuple[str, str], Handler]:
    routes: dict[tuple[str, str], Handler] = {}
    for registry in REGISTRIES:
        routes["GET", registry.route] = partial(tables.find, registry.route)
        routes["POST", registry.route] = partial(tables.save, registry.route)
        routes["DELETE", registry.route] = partial(tables.delete, registry.route)
    named: dict[tuple[str, str], Handler] = {
        ("POST", "Horarios"): tables.save_schedule,
        ("DELETE", "Horarios"): tables.delete_schedule,
        ("GET", "Equipamentos"): tables.equipment,
        ("GET", "Funcionarios"): employees.find,
        ("POST", "Funcionarios"): employees.save,
        ("DELETE", "Funcionarios"): employees.delete,
        ("GET", "Funcionarios/fotos"): employees.photo,
        ("GET", "Estruturas"): structures.names,
        ("POST", "Estruturas"): structures.save,
        ("DELETE", "Estruturas"): structures.delete,
        ("GET", "Estruturas/Funcionarios"): structures.members,
        ("GET", "Estruturas/Responsaveis"): structures.managers,
        ("GET", "FuncionariosAfastamentos"): leaves.find,
        ("POST", "FuncionariosAfastamentos"): leaves.save,
        ("DELETE", "FuncionariosAfastamentos"): leaves.delete,
        ("GET", "InclusaoPonto/Configuracoes"): inclusion.settings,
        ("GET", "InclusaoPonto/Pendencias"): inclusion.latest,
        ("POST", "InclusaoPonto/Incluir"): inclusion.include,
        ("GET", "Batidas"): reports.cards,
        ("GET", "FonteDados"): reports.sources,
        ("GET", "FonteDados/APartirDoId"): reports.sources_from_id,
        ("POST", "Calcular"): reports.calculation,
        ("POST", "Calcular/SomenteTotais"): reports.totals,
        ("POST", "CartaoPonto/Manual"): card_edits.type_in,
        ("POST", "CartaoPonto/Justificativa"): card_edits.justify,
        ("POST", "CartaoPonto/Troca"): card_edits.swap,
        ("POST", "CartaoPonto/TrocaDia"): card_edits.move_to_day,
        ("DELETE", "CartaoPonto"): card_edits.erase,
        ("GET", "Pendencias"): changes.unprocessed,
        ("POST", "Pendencias"): changes.mark_processed,
        ("GET", "Atividades"): activities.find_kinds,
        ("POST", "Atividades"): activities.save_kind,
        ("GET", "AtividadesLancamentos"): activities.find,
        ("POST", "AtividadesLancamentos"): activities.save,
        ("DELETE", "AtividadesLancamentos"): activities.delete,
    }
    return routes | named
