"""The words of skill matrices, in the notation of `table/words.py`."""

PERSON = """
    operator* worker* person persons people employee* emp staff associate* personnel operador* operario* trabajador*
    trabalhador* funcionario* colaborador* pessoa* persona* empleado* mitarbeiter* werker* personal personen operateur*
    operatrice* salarie* addett* dipendent* isci* calisan* personel* pracowni* medewerker* работник* сотрудник*
    оператор* karyawan 作业员 作業員 作業者 操作员 员工 員工 人员 人員 작업자 직원"""
NAME = "name names nome nombre nom ad adi isim imie naam имя фио nama 姓名 氏名 名前 名 성명 이름"
MATRIX = """
    skill* competenc* qualifi* polyvalen* polivalen* versatil* habilidad* fahigkeit* faehigkeit* yetkinlik* beceri*
    umiejetnosc* навык* 技能 多能工 スキル 숙련 기능"""
PACE = """
    pace speed performance efficiency eff rating ritmo velocidad* eficiencia rendimiento desempenho tempo leistung*
    allure rendement efficacite efficienza rendimento hiz verim* 效率 効率 速度 효율"""
ABSENT = "absent absence sick off ausente* falta* abwesend* fehlt krank assente devamsiz* nieobecn* 缺勤 欠勤 결근"
PRESENT = "present attendance presente* presenca asistencia anwesend* presence mevcut obecn* 出勤 출근"
PINNED = "pinned fixed locked fijo fixo fest fixe fisso sabit 固定 고정"
# What else is said of a person, or sums them up.
ABOUT = """
    age sex gender grade level shift team line dept department section position title role designation experience years
    date joined joining hired doj seniority wage salary rate phone badge card remark* note* comment* coverage gap target
    required needed trained qualified multi* flexibility score idade edad turno linha linea setor cargo alter schicht
    abteilung equipe service vardiya 部门 部門 班组 工号 备注 備考 비고"""
NO = "n no false nein non nao hayir 否"
LEGEND = "legend key legende leyenda legenda 凡例 图例 범례"
