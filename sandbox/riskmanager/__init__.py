"""A stand-in for Módulo Risk Manager's API, built from the vendor's manual."""

from sandbox.riskmanager.records import Event, Group, Person
from sandbox.riskmanager.standin import RiskManagerStandIn

__all__ = ["Event", "Group", "Person", "RiskManagerStandIn"]
