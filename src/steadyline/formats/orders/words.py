"""What the headers and cells of an order list say, in the form of `table/words.py`."""

from steadyline.formats.table import words

KINDS_OF_ORDER = "sales work customer production purchase shop job de do di du d"
ORDER_ID = "*auftragsnummer *auftragsnr bestellnummer bestellnr ordernumber orderno ordernr orderid"
PIECE_ID = "id ident identif* kennung serial serialnumber seriennummer seriennr chassis job"
MODEL = f"{words.MODEL} type tipo article artikel item"
QUANTITY = """
    qty quantity quantities pieces pcs units count demand quantidade qtd qtde cantidad unidades menge bestellmenge
    anzahl stuck stueck stuckzahl stueckzahl stk quantite qte quantita adet miktar ilosc aantal количество 数量 數量
    台数 個数 수량"""
OPTIONS = """
    option options opt opts feature features extras equipment optionen ausstattung* sonderausstattung* opcion opciones
    opcao opcoes opcionais opzione opzioni opties opcje opsiyon* опции 选项 選項 选装 选配 オプション 옵션"""
BEFORE_AN_OPTION = f"{OPTIONS} has with mit con com avec"

# Whole cells, in lower case.
YES = frozenset(
    """1 x × y yes true j ja wahr s si sí sì sim verdadero verdadeiro vero oui vrai evet tak да
    ✓ ✔ √ ☑ ☒ ● 是 有 있음""".split()  # noqa: SIM905
)
NO = frozenset(
    """0 - – — n no none false nein keine falsch não nao falso non faux hayır nie nee нет
    ☐ 否 无 無 なし 없음""".split()  # noqa: SIM905
)
