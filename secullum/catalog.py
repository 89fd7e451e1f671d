"""Secullum's registries, as data."""

from collections.abc import Mapping
from types import MappingProxyType

from secullum.resources import Key, Kind, Resource


def _names(names: str) -> tuple[str, ...]:
    return tuple(names.split())


def _fields(**names_by_kind: str) -> dict[str, Kind]:
    return {
        name: Kind[kind.upper()] for kind, names in names_by_kind.items() for name in _names(names)
    }


def _described(route: str, required: str = "", **names_by_kind: str) -> Resource:
    """A registry whose key is its `Descricao`."""
    fields = {"Descricao": Kind.TEXT} | _fields(**names_by_kind)
    return Resource(route, fields, BY_DESCRIPTION, _names(f"Descricao {required}"))


BY_DESCRIPTION = (Key({"Descricao": "descricao"}),)
DAYS = {"Inicio": "dataInicio", "Fim": "dataFim"}
ANY_DAY = {"dataInicio": "1950-01-01", "dataFim": "2099-12-31"}

COMPANIES = Resource(
    "Empresas",
    _fields(
        document="Documento",
        text="""Nome Inscricao Endereco Bairro Cidade Cep Uf Pais Telefone Fax Cei NFolhaEmpresa
            Logotipo ResponsavelNome ResponsavelCargo ResponsavelEmail""",
        integer="TipoDocumento",
        boolean="UtilizaRepC UtilizaRepA UtilizaRepP",
    ),
    keys=(Key({"Documento": "cnpjCpf"}),),
    required=_names("""Nome Documento Inscricao Endereco Bairro Cidade Cep Uf Pais ResponsavelNome
        ResponsavelCargo ResponsavelEmail TipoDocumento"""),
    public=_names("""Id Nome Documento Cidade Uf Inscricao Endereco Bairro Cep Pais Telefone Fax Cei
        NFolhaEmpresa TipoDocumento UtilizaRepC UtilizaRepA UtilizaRepP"""),
    filters={"cnpjCpf": None},
    searchable=False,  # the GET may want the document masked exactly as it is stored
)

SCHEDULES = Resource(
    "Horarios",
    _fields(
        integer="Numero",
        text="Descricao",
        nested="Opcoes Extras Descanso Dias FaixasExtras ToleranciaEspecifica",
    ),
    keys=(Key({"Numero": "numero"}),),
    required=_names("Numero Descricao Dias"),
)

STRUCTURES = Resource(
    "Estruturas",
    _fields(text="Descricao EstruturaPaiDescricao", nested="Responsaveis FuncionariosVinculados"),
    keys=BY_DESCRIPTION,
    required=("Descricao",),
    public=("Descricao", "EstruturaPaiDescricao"),
    unreadable=_names("EstruturaPaiDescricao Responsaveis FuncionariosVinculados"),
    searchable=False,
)

EMPLOYEES = Resource(
    "Funcionarios",
    _fields(
        cpf="Cpf",
        pis="NumeroPis",
        text="""Nome NumeroFolha NumeroIdentificador Carteira Observacao Endereco Bairro Cidade Uf
            Cep Telefone Celular Email Rg Ssp Mae Pai Nacionalidade Naturalidade NumeroProvisorio
            DepartamentoDescricao DescricaoEstrutura FuncaoDescricao MotivoDemissaoDescricao Foto
            CodigoHolerite""",
        date="Admissao Demissao Nascimento ExpedicaoRg",
        document="EmpresaCnpjCpf",
        integer="HorarioNumero",
        boolean="NaoVerificarDigital Masculino Master Invisivel AlterouFoto DuplicarDemitido",
    ),
    keys=(Key({"Cpf": "cpf"}, "/Cpf"), Key({"NumeroPis": "pis"})),
    required=_names("""Nome NumeroFolha Admissao EmpresaCnpjCpf HorarioNumero DepartamentoDescricao
        FuncaoDescricao"""),
    public=_names("""Id Nome NumeroFolha DepartamentoDescricao FuncaoDescricao Admissao Demissao
        DescricaoEstrutura HorarioNumero EmpresaCnpjCpf"""),
    read_from={
        "EmpresaCnpjCpf": ("Empresa", "Documento"),
        "HorarioNumero": ("Horario", "Numero"),
        "DepartamentoDescricao": ("Departamento", "Descricao"),
        "FuncaoDescricao": ("Funcao", "Descricao"),
        "DescricaoEstrutura": ("Estrutura", "Descricao"),
        "MotivoDemissaoDescricao": ("MotivoDemissao", "Descricao"),
    },
    looked_up={"MotivoDemissaoDescricao": ("MotivoDemissaoId", "MotivosDemissao")},
    unwritable=("Filtro1Id", "Filtro2Id"),
)

LEAVES = Resource(
    "FuncionariosAfastamentos",
    _fields(cpf="Cpf", pis="NumeroPis", date="Inicio Fim", text="JustificativaNome Motivo"),
    keys=(
        Key({"Cpf": "funcionarioCpf"} | DAYS, "/Cpf"),
        Key({"NumeroPis": "funcionarioPis"} | DAYS),
    ),
    required=_names("Inicio Fim JustificativaNome"),
    public=_names("Id NumeroFolha Inicio Fim DataInclusao"),
    filters=ANY_DAY,
    updatable=False,
)

JUSTIFICATIONS = Resource(
    "Justificativas",
    _fields(
        text="NomeAbreviado NomeCompleto ValorDia",
        boolean="""Ajuste Abono2 Abono3 Abono4 NaoPermitirFuncionariosUtilizar ExigirFotoAtestado
            LancarComoHorasFalta DescontarDsr DescontarDsrIncluirFeriados NaoAbonarHorasNoturnas
            NaoCalcularDsr CalcularComoFolga Desativar DescontarHorasBancoDeHoras
            UsarJustificativaParaContagemDeFerias""",
    ),
    keys=(Key({"NomeAbreviado": "descricao"}),),
    required=("NomeAbreviado",),
)

QUESTIONS = Resource(
    "PerguntasAdicionais",
    _fields(text="Descricao Grupo", integer="Ordem Tamanho"),
    keys=(Key({"Descricao": "descricao", "Grupo": "grupo"}),),
    required=_names("Descricao Grupo Ordem Tamanho"),
)

ACTIVITIES = Resource(
    "Atividades",
    _fields(text="Descricao DescricaoAbreviada", integer="TipoAtividade"),
    keys=BY_DESCRIPTION,
    required=_names("Descricao DescricaoAbreviada TipoAtividade"),
    also_spelt={"TipoAtividade": "tipoDeAtividade"},
)

ACTIVITY_ENTRIES = Resource(
    "AtividadesLancamentos",
    _fields(
        integer="LancamentoAtividadeId",
        date="DataInicio DataFim",
        text="HoraInicio HoraFim AtividadeDescricao Observacao",
        cpf="FuncionarioCpf",
        pis="FuncionarioPis",
        boolean="LancarParaTodos",
    ),
    keys=(Key({"LancamentoAtividadeId": "idLancamentoAtividade"}),),
    required=_names("DataInicio HoraInicio AtividadeDescricao"),
    public=_names("LancamentoAtividadeId AtividadeDescricao DataInicio HoraInicio DataFim HoraFim"),
    read_from={"LancamentoAtividadeId": ("Id",)},
    filters=ANY_DAY
    | dict.fromkeys(_names("horaInicio horaFim funcionarioCpf funcionarioPis atividadeDescricao")),
    searchable=False,
    assigns_key=True,
)

DEVICES = Resource(
    "Equipamentos",
    _fields(integer="Id", text="Descricao EnderecoIP"),
    keys=(Key({"Id": "id"}), *BY_DESCRIPTION),
    searchable=False,
    writable=False,
)

RESOURCES: Mapping[str, Resource] = MappingProxyType(
    {
        resource.route: resource
        for resource in (
            COMPANIES,
            SCHEDULES,
            _described("Funcoes"),
            _described("Departamentos", text="Nfolha"),
            STRUCTURES,
            EMPLOYEES,
            _described("MotivosDemissao"),
            LEAVES,
            JUSTIFICATIONS,
            QUESTIONS,
            DEVICES,
            ACTIVITIES,
            ACTIVITY_ENTRIES,
            _described(
                "Arquivos/Tipos",
                boolean="ExigirValidade",
                nested="AssinaturaFuncionarioConfiguracao",
            ),
        )
    }
)
