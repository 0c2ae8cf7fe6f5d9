"""The words of task tables. Case and accents do not matter, `*` stands for any letters, and `_` for a space.

Each group runs English, Portuguese and Spanish, German, French and Italian, Turkish, a few other languages, and then
Chinese, Japanese and Korean.
"""

PREDECESSORS = """
    pred preds predec* predes* prec preced* prereq* pre_req* depend* dep deps after follows must_follow requires
    previous prev prior parent parents comes_after done_after blocked_by pre_task pre_tasks upstream anteced*
    antecess* anteces* anterior* previa* previo* requisito* depois_de despues_de apos vorgang_davor vorganger*
    vorgaenger* voraussetzung* vorrang* abhangig* vorherig* vorhergehend* vorarbeit* prealable* anterieur* apres
    dipend* propedeutic* dopo oncul* oncel* onceki once_gelen on_kosul* onkosul* bagimli* poprzed* voorganger*
    predchud* predchaz* предшеств* предыдущ* pendahulu* 紧前 緊前 前置 先行 前序 前导 前導 前驱 先决 前道 前项 前继
    前工序 上道 前工程 前作業 前提 依赖 依存 优先关系 선행 이전 직전 선후 전공정"""
SUCCESSORS = """
    succ succs success* precedes followed_by follower* following next subsequent dependents downstream sucess*
    suces* seguinte* siguiente* posterior* subsequente* nachfolg* folgevorgang* folgetatigkeit* suivant* posterieur*
    seguent* ardil* sonraki takip_eden nastep* opvolger* naslednik* последующ* следующ* 紧后 緊後 后续 後續 後続
    后继 后置 后道 下道 後工程 次工程 後作業 후행 후속 다음 후공정"""
FROM = "from before source first i origem origen de desde von vorher avant da prima kaynak 从 前 から 전"
TO = "to after target then second j destino para a hasta nach zu nachher vers apres dopo hedef 到 后 後 まで 후"

TIME = """
    time times timing duration* dur sam smv pt proc_time work_content tempo tempos tiempo* duracao duracoes
    duracion* *zeit *zeiten *dauer temps duree* durata durate tempi sure suresi sureler* zaman zamani czas* tijd
    *tijd duur cas trvani время длительность продолжительность waktu durasi tid 时间 時間 工时 工時 时长 時長 耗时
    用时 工期 工数 タイム 시간 공수 타임"""
TIME_SHORT = "t ti te tg tp ts st ct c_t tc t_c tct"  # only as a whole header
STANDARD = """
    standard* std sam smv padrao estandar tipo vorgabe* soll* alloue standart 标准 標準 표준"""
AVERAGE = """
    average avg mean expected medio media promedio mittel* durchschnitt* moyen moyenne ortalama 平均 평균"""
OBSERVATION = """
    obs observ* trial* reading* sample* run measure* medicao medicion* medido toma* tomada* leitura* lectura*
    amostra* muestra* cronometr* messung* gemessen* mesure* releve* misur* rilev* olcum* gozlem* 测量 观测 觀測 観測
    測定 回 次 측정 관측 회"""
MEASURE = """
    normal* basic_time base_time min minim* max maxim* median optimist* pessimist* pesimist* otimist* likely best
    worst operator* labor labour man handling loading unloading transport* inspection move moving travel queue
    manual* manuel* machine auto automatic* walk* wait* va nva value_added non_value old new before after current
    actual target planned plan estimated improved proposed maquina* atual antes depois despues real grund* ist
    ist*zeit maschine* hand* haupt* neben* alt neu avant apres macchina makine mevcut yeni 正常 最大 最小 最长 最短
    手动 手動 自动 自動 机器 機械 歩行 手作業 正味 改善 实际 実績 정미 최대 최소 수동 자동 개선"""
PARTS_OF_A_TIME = "machine walk* wait* va nva maquina* maschine* macchina makine 机器 機械 歩行"
NOT_A_TASK_TIME = """
    takt* cumul* accum* start finish end idle slack setup set_up changeover lead allowance* rating factor weighted
    remaining available date stamp timestamp time_unit unit_of_time earliest latest acumul* inicio fim fin ocioso
    ponderad* suplemento* toleranc* score* kumul* rust* ruest* leerzeit* verteil* gewichtet* zeiteinheit ecart debut
    pondere* kumulatif hazirlik 节拍 節拍 累计 累計 累積 开始 结束 開始 終了 宽放 寬放 余裕 加权 タクト 택트 누적
    시작 종료 여유"""
TOTAL = """
    total* subtotal* sum sums soma somatorio suma summe* *summe subtot gesamt* insgesamt somme totaux somma toplam*
    aratoplam razem totaal subtotaal celkem soucet mezisoucet итого всего jumlah 合计 合計 总计 總計 小计 小計 总和
    总 總 総 共计 합계 소계 총"""
SUMMARY = """
    takt* available cycle efficiency average mean min minimum max maximum count ciclo eficiencia promedio media
    mittelwert zyklus* moyenne ortalama cevrim 节拍 節拍 平均 效率 効率 タクト 計 평균 택트 효율 계"""
FIGURES = """
    operators workers manpower headcount stations workstations shifts utilization utilisation productivity bottleneck
    pitch throughput balance_delay balance_loss smoothness idle operadores operarios trabajadores postos puestos
    estacoes estaciones turnos eficacia produtividade productividad gargalo cuello_de_botella disponivel disponible
    kundentakt *wirkungsgrad *effizienz *auslastung mitarbeiter* werker* stationen schichten engpass verfugbar*
    operateurs effectif* postes efficacite efficience rendement cadence goulot operatori addetti stazioni turni
    efficienza rendimento disponibile verimlili* verim operator_sayisi isci_sayisi istasyon_sayisi darbogaz wydajnosc
    efektywnosc operatorow efficientie такт* эффективность операторов рабочих efisiensi 人数 人數 平衡率 瓶颈 瓶頸
    工位数 产能 產能 稼働率 編成効率 人員 人员 作業者数 工程数 인원 작업자수 편성효율 가동률 공정수"""
FIGURE_HINTS = """
    target output capacity demand* rate hour* day shift balanc* operator* worker* line working allowance* pieces pcs
    units theoreti* meta objetivo producao produccion capacidad* hora* dia turno linha linea balanceamento balanceo
    pecas piezas teoric* *leistung *ausbringung ziel* stunde* schicht* linie* anzahl stuck objectif production
    capacite heure* jour ligne obiettivo produzione equilibrage theorique bilanciamento pezzi hedef uretim kapasite
    saat* vardiya hat dengeleme adet teorik 目标 目標 产量 生産 生产 率 목표 생산 율"""
TAKT = "takt taktzeit kundentakt takttime 节拍 節拍 タクト 택트"
UNITS = {
    "s": "s sec secs second* seg segs segundo* sek sekund* sn saniye с сек detik 秒 초",
    "min": "min mins minut* dk dak dakika мин menit 分钟 分鐘 分 분",
    "h": "h hr hrs hour* hora* stunde* heure* ore saat ч 小时 小時",
    "ms": "ms msec millisec* 毫秒",
    "cmin": "cmin cmn centimin* hm",
    "tmu": "tmu tmus",
}

ID = """
    id ids no nos nr nro num n number code key ref # ° label letter symbol index identif* numero codigo cod clave
    letra *nummer *nr kennung kurzel repere codice numara* kod kodu номер kode 编号 編號 编码 代号 代號 代码 号 號
    番号 記号 コード 번호 코드 기호"""
ORDER = """
    seq sequence order row line item sl sr s_no pos position ordem orden secuencia sequencia lfd reihenfolge ordre
    sira 序号 序號 顺序 順序 順番 項番 순번 순서 연번"""
TASK = """
    task tasks op ops oper operation* activity activities element* job jobs step steps process work node wbs tarefa*
    tarea* operacao operacoes operacion* atividade* actividad* etapa* passo paso processo proceso trabalho trabajo
    *vorgang vorgangs* *vorgange *gang ag avo aufgabe* *tatigkeit* *taetigkeit* *schritt prozess tache* activite*
    etape* phase operazion* attivita compit* fase fasi lavorazion* gorev* is islem* operasyon* faaliyet* oge*
    eleman* adim zadani* operacj* czynnosc taak bewerking ukol operace операци* задач* работа tugas operasi elemen
    任务 任務 工序 作业 作業 工步 操作 工作 活动 要素 单元 工程 タスク 작업 공정 요소 과업 태스크"""
DESCRIPTION = """
    description desc descr* name names title details text nome nombre denominac* designa* *beschreibung *bezeichnung
    benennung *inhalt libelle nom intitule denominazione tanim* aciklama* ad adi opis nazwa omschrijving popis nazev
    наименование название описание nama deskripsi 名称 名稱 描述 说明 說明 説明 内容 內容 名 명 내용 설명 이름"""
MODEL = """
    model models product products variant* sku modelo* produto* producto* modell* produkt* typ modele* produit*
    prodott* urun* модель 型号 型號 产品 產品 机型 機型 车型 車型 机种 機種 品种 品種 製品 車種 モデル 모델 제품
    차종 기종 품목"""
DEMAND = """
    demand* quantity quantities qty volume* mix share ratio proportion* percent* % pieces pcs units output forecast
    production probability procura quantidade* qtd qtde cantidad* volumen producao produccion unidades *bedarf
    *menge *mengen nachfrage stuck* stueck* anteil anzahl quantite* qte domanda quantita talep* miktar* adet uretim
    popyt vraag спрос 需求 需要 数量 數量 产量 產量 生産 台数 比例 比率 수요 수량 생산 비율 물량"""
STATION = """
    station stations workstation* ws stn workplace estacao estacoes estacion* posto postos puesto* arbeitsstation*
    arbeitsplatz poste postes stazion* postazion* istasyon* stanowisko stasiun станция 工位 工作站 工站 站别 站別
    站位 ステーション 作業場 작업장 스테이션 워크스테이션"""
CURRENT = """
    current* today* present existing assigned now as atual actual asignad* hoje hoy aktuell* ist heute derzeitig*
    bisherig* actuel* attual* corrente mevcut guncel 当前 當前 目前 现 現 在 有 状 行 현 재"""
OPERATOR = """
    operator operador operario operateur operatore worker werker mitarbeiter platz takt op opr st sta est isci 作业员
    作業員 作業者 操作员 操作工 员工 工程 작업자 공정"""
SECTION = """
    section sections group subassembly sub_assembly component module zone area secao seccao seccion grupo conjunto
    subconjunto componente setor sector zona *abschnitt *gruppe bereich groupe sous_ensemble sezione gruppo reparto
    bolum grup kisim sekcja sectie участок раздел bagian 工段 部位 部件 组件 区分 區分 セクション 구분 섹션"""
SCORE = """
    score* points ergo strain stress ergonom* rula reba eaws ocra niosh risk* difficulty complexity effort fatigue
    grade criticality pontuacao pontos puntuacion puntaje puntos risco riesgo dificuldade dificultad esforco esfuerzo
    *punkte *punktzahl *bewertung risiko* belastung* schwierigkeit* cotation penibilite risque difficulte punteggio
    rischio difficolta puan* zorluk ocena балл* оценка skor 评分 評分 得分 分数 分數 风险 風險 难度 難度 点数 評価
    スコア 難易度 점수 위험도 난이도"""
METHOD = "mtm most modapts uas refa pmts gsd"
FREQUENCY = """
    freq* occurrences repetitions repeats reps take_rate usage_rate fitment multiplier frecuencia* vezes veces
    ocorrencias ocurrencias repeticoes repeticiones *haufigkeit *haeufigkeit *baurate wiederholung* taux_de_monte
    ripetizioni siklik frekans tekrar* czestotliwosc krotnosc cetnost частота кратность frekuensi 频次 頻次 频率 頻率
    次数 次數 頻度 回数 装着率 빈도 횟수 장착률"""
QUANTITY = """
    qty quantity count occurrence probability penetration quantidade qtd qtde cantidad probabilidad* anzahl menge
    quantite qte quantita adet miktar ilosc aantal количество 数量 數量 用量 個数 수량"""
RATE = "rate probabilit* penetration share taxa tasa taux *rate tasso oran* 率 율"
OPTION = """
    when option options optional only_if only_with only_for condition conditions feature opcao opcoes opcional opcion*
    *optionen sonderausstattung ausstattung* bedingung* opzion* opsiyon* opcja опция 选装 選裝 选配 オプション 옵션"""
TAKE_RATE = """
    rate rates take_rate* takerate* fitment penetration probability share taxa tasa taux *baurate tasso oran* 装着率
    选装率 장착률"""
WITH = "with only_with only_if only if mit avec con com"
WITHOUT = "not no without w/o non nicht ohne kein keine sans sin sem senza"
EVERY_PIECE = "always standard base basic serie immer toujours siempre sempre"
DEVIATION = """
    dev deviation stdev stddev sd sigma σ desvio desviacion desv *abweichung stabw streuung ecart_type deviazione scarto
    sapma* odchylenie *afwijking odchylka отклонение 标准差 標準差 偏差 편차"""
VARIANCE = "variance variancia varianza varianz varyans 方差 分散 분산"
VARIATION = "cv cov coefficient_of_variation variacao variacion variazione variationskoeff* 变异系数 変動係数 변동계수"
MACHINE = """
    machine machines machinery m_c mc equipment maquina* equipamento* equipo equipos maschine maschinen maschinentyp*
    maschinenart betriebsmittel equipement* macchina macchinario makine* makina* maszyna stroj машина станок
    оборудование mesin 机器 機器 设备 設備 衣车 衣車 車種 機械 ミシン 설비 기계"""
BY_HAND = """
    manual manually mnl manl man hand handwork h_w hw helper helpers hlp hlpr hp assistant assistants asst asstt
    ajudante ayudante auxiliar manuale manuell* handarbeit helfer mano mao main manuel* elle yardimci reczn* вручную
    ручн* 手工 手作業 수작업"""
HEAD_COUNT = """
    operators workers people persons staff manpower headcount head_count heads places parallel operadores operarios
    trabajadores trabalhadores pessoas personas personen mitarbeiterzahl operateurs effectif* personnes operatori
    addetti 人数 人數 作業者数 인원 인원수 작업자수"""
PERSON = "operator worker person mitarbeiter werker isci"
PENDING = """
    tbd tba tbc t_b_d t_b_a t_b_c todo to_do pending unknown not_measured to_be_measured to_be_determined a_definir
    por_definir pendente pendiente offen unbekannt da_definire 待定 未定 未測定 미정"""
CATEGORY = """
    category categories classification va_nva nva_va value_type value_class categoria classificacao clasificacion
    kategorie *kategorie categorie kategori* категория 类别 類別 分类 分類 분류"""
KIND = "type types kind name used tipo tipi typ art tur* rodzaj тип jenis 类型 類型 名称 名稱 種類 名 종류 명"
TOGETHER = "together same_station must_link juntos juntas zusammen ensemble insieme birlikte 同工位 同一工位"
APART = """
    apart separate* incompatible* not_together not_with separad* getrennt* separe* separat* ayri 互斥 分开 分開"""
NOT_A_MODEL = """
    sheet* line lines plant site shift week rev revision version v copy backup draft final old new before after current
    future proposed improved baseline scenario option example sample data summary input study raw as_is to_be planilha*
    folha* hoja* linha* linea* antes depois despues atual actual propost* propuest* copia dados datos tabelle* blatt*
    linie* werk schicht* alt neu vorher nachher ist soll kopie daten feuil* ligne* avant apres actuel* copie foglio*
    prima dopo sayfa* hat once sonra eski yeni mevcut arkusz* blad* list* лист* линия 工作表 シート 시트 线 線 ライン
    라인 改善 개선 副本 旧 新"""
ALLOWED = """
    allowed eligible permitted possible feasible fixed permitid* posible* possive* fixo fij* erlaubt* zulassig*
    moglich* fest* autorise* ammess* consentit* izinli sabit 允许 允許 可用 固定 可能 허용 가능 고정"""
UNRELATED = """
    cost* price weight skill* level people person* operator* worker* manpower headcount machine* tool* equipment
    part parts material* area space zone side section note* comment* remark* freq* rank priority status rate type
    category custo* preco precio peso operador* operario* ferramenta* herramienta* maquina* observacao observacoes
    observacion* comentario* kosten gewicht werker mitarbeiter *werkzeug* maschine* bemerkung* haufigkeit flache
    cout poids outil* operateur* remarque* operator* maliyet agirlik makine isci not notlar 成本 人数 人數 人员 人員
    设备 設備 工具 备注 備註 備考 作業者 비고 인원 설비 공구 작업자"""
COUNT = "number_of no_of count anzahl nombre_de numero_de cantidad_de quantidade_de sayisi 数 개수"
FILLER = """
    of the for per in de da do del della di du des la le el en em por par pour fur je pro_stuck pro_teil per_unit d
    l の 的 processing proc cycle ciclo execution execucao ejecucion procesamiento processamento assembly montagem
    montaje montage montaggio operatoire required needed performance grand geral general genel content all piece pc
    day daily week weekly month monthly shift year annual 所要 所需 加工 处理 装配 組立 소요 조립"""

ALL = """
    all any every both common todos todas ambos alle beide tous toutes tutti tutte hepsi tumu 全部 所有 共通 通用
    전체 공통"""
NONE = """
    none no nil null nan na n_a n_d nd n_v k_a s_o not_applicable nothing false x nenhum* nada sem nao ningun* sin
    no_aplica kein* ohne entfallt nein aucun* neant sans rien nessun* niente yok yoktur brak geen нет tidak_ada 无
    無 没有 沒有 なし 無し ナシ 該当なし 없음 해당없음 무"""
LINE_END = (
    "start begin first end finish last inicio fim fin anfang ende debut inizio fine baslangic bitis 开始 開始 시작"
)
AND = "and e y und et ve en ed i и dan oraz 和 与 及 と 및"
THROUGH = "to through thru ate a al bis"
TICK = "x 1 y yes true o s sim si j ja oui evet var 是 有"
ARCS = "arc arcs arcos edges links relation* relaciones relacoes kanten 关系 関係 관계"
# An order list's ids, and what else it says of an order.
ORDERS = """
    order orders so po wo vin pedido* ordem orden *auftrag* bestell* commande* ordine ordini commessa siparis*
    zamowieni* заказ* 订单 訂單 注文 受注 주문 오더"""
OF_AN_ORDER = """
    due deadline ship shipping shipment deliver* promised release* customer* client* dealer entrega prazo liefer*
    *termin kunde* livraison echeance consegna scadenza teslim* musteri* 交期 交货 客户 客戶 納期 顧客 납기 고객"""
ALSO_WORK = "mix count"  # labels of a figure that are verbs too
SURELY_DEMAND = "demand* mix volume* *bedarf nachfrage domanda talep* 需求 需要 수요"
