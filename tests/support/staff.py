from types import SimpleNamespace

import pytest


@pytest.fixture
def staff(world):
    """Marcos manages Ana and Bruno; Olga manages Caio. The bot is not started yet."""
    people = SimpleNamespace(
        marcos=world.hire("Marcos Tavares", department="Vendas", structure="Sul"),
        ana=world.hire("Ana Ribeiro", department="Vendas", structure="Sul"),
        bruno=world.hire("Bruno Siqueira", department="Vendas", structure="Sul"),
        olga=world.hire("Olga Prado", department="Diretoria", structure="Norte"),
        caio=world.hire("Caio Nunes", department="Compras", structure="Norte"),
    )
    world.secullum.add_structure("Sul", [world.record(people.marcos)])
    world.secullum.add_structure("Norte", [world.record(people.olga)])
    return people
