"""The words of EEG annotations, by the part that they play in a label.

Letter case and accents do not matter. A word that ends in `*` stands for all that begin so.
"""
# ruff: noqa: RUF001 (Cyrillic and Greek letters are meant)

from enum import Flag, auto


class Role(Flag):
    SEIZURE = auto()  # names a seizure on its own
    FOCAL = auto()
    GENERALIZED = auto()
    TYPE = auto()  # a type that is told by its clinical signs
    CLINICAL = auto()
    SILENT = auto()  # no clinical signs
    EEG = auto()
    START = auto()
    ONSET = auto()  # a start that is said of seizures, and not of recordings
    END = auto()
    PLACE = auto()
    DETAIL = auto()
    FILLER = auto()
    WITH = auto()  # what follows describes the seizure
    NOT = auto()
    FALSE = auto()  # says on its own that this was no seizure
    DOUBT = auto()
    MENTION = auto()  # has to do with seizures, and is not one
    WITNESS = auto()
    PERSON = auto()
    SIGN = auto()  # what a patient may fail to do in a seizure
    SPIKE = auto()
    ARTEFACT = auto()
    ROUTINE = auto()
    BACKGROUND = auto()


_FOCAL = Role.SEIZURE | Role.FOCAL
_GENERALIZED = Role.SEIZURE | Role.GENERALIZED

WORDS = {
    Role.SEIZURE: """
        seizure seizures seiz seizing sz szs szr ictal ictus statusepilepticus ncse ncs ncsz
        anfall anfälle anfaelle anfalls anfallsmuster anfallsaktivität iktal* crise crises crisis
        crisi criza crize aanval aanvallen toeval anfald kohtaus kohtaukset kohtauksen napad
        napady napadu napadów napadaj záchvat záchvaty záchvatu roham nöbet nöbeti
        приступ приступы приступа приступов припадок припадки припадка напад нападу κρίση κρίσεις
        κρίσης نوبة התקף פרכוס दौरा 发作 發作 発作 발작
    """,
    Role.SEIZURE | Role.TYPE: """
        convulsion convulsions convulsiones convulsione convulsioni convulsão convulsões convulsie
        krampfanfall krampfanfälle krampeanfall krampeanfald drgawki судороги تشنج
        けいれん 痙攣 경련 tonicclonic tcs tcsz btc btcs tnsz cnsz atsz mysz epilepticspasm
        cse ecsz ecse
    """,
    Role.SEIZURE | Role.EEG: "esz ese",
    Role.SEIZURE | Role.EEG | Role.START: "ueo",
    _FOCAL: "fnsz",
    _FOCAL | Role.TYPE: """
        fas fias fia fuas fpc fpcs fic fics fbtc fbtcs ftbtc ftbtcs sgtc sgtcs sgs cps sps cpsz
        spsz epc jacksonian
    """,
    _GENERALIZED: "gnsz",
    _GENERALIZED | Role.TYPE: """
        gtc gtcs gtcsz pgtc pgtcs gtka cgtc ctcg tcg grandmal petitmal absence absences absencen
        absenz absenzen ausencia ausencias assenza assenze absz абсанс* 欠神 失神发作
    """,
    Role.FOCAL: """
        foc focal* focaal fokal* partial* partiel* parcial* parzial* ogniskow* фокальн* парциальн*
        εστιακ* 局灶性 焦点 部分 국소
    """,
    Role.GENERALIZED: "gen generali* gegeneralis* uogólnion* генерализ* γενικευμ* 全面性 全般 전신",
    Role.TYPE: """
        tonic* toniq* tonisch* clonic* cloniq* klonisch* clonisch* myoclonic* myocloniq*
        myoklonisch* mioclonic* atonic* atoniq* atonisch* astatic motor motorisch* motora motrice
        nonmotor aware unaware impaired preserved complex* komplex* complej* compless* simple
        einfach* semplice psychomotor dyscognitive hyperkinetic hypermotor* automotor dialeptic
        automatism* gelastic dacrystic versive sensory autonomic cognitive emotional convulsiv*
        convulsif febrile 强直 阵挛 強直 間代
    """,
    Role.CLINICAL: """
        clinical* clin cliniq* clinic* klinisch* klinik klinisk* kliniczn* клиническ* 临床 臨床
        electroclini* elektroklini* elettroclini*
    """,
    Role.SILENT: "subclini* subklini* infraclini* nonclinical asymptomati* субклиническ*",
    Role.EEG: """
        eeg electrograph* electrograf* elektrograph* elektrograf* elettrograf* electric*
        electriq* elettric* elektrisch* ээг 脑电 脳波
    """,
    Role.START: """
        start starts started starting begin begins began beginning beginnt anfang comienzo
        comienza empieza commence början alku alkaa początek začátek başlangıç başlangıcı başladı
        начало початок έναρξη 开始 開始 시작
    """,
    Role.START | Role.ONSET: "onset beginn début inicio inizio esordio aanvang",
    Role.END: """
        end ends ended ending offset stop stops stopped finish finished finishes termination
        terminates terminated done subsides subsided aborted ceases ceased resolved resolves ende
        endet vorbei fin final fim fine termina término terminée eind einde slut slutt loppu koniec
        konec sonu bitiş bitişi bitti конец окончание кінець τέλος 结束 結束 終了 종료
    """,
    Role.PLACE: """
        left right l r lt rt bilateral* midline temporal* temporo frontal* fronto parietal* parieto
        occipital* occipito central* centro vertex anterior posterior mesial lateral lobe
        hemisphere hemispheric hippocamp* amygdala insula* diffuse multifocal sided side region fz
        cz pz links rechts li re gauche droit droite izquierd* derech* esquerd* direit* sinistr*
        destr* 左 右
    """,
    Role.DETAIL: """
        epileptic* epileptiq* epileptisch* epileptisk* epilettic* epileptik epileptyczn* padaczkow*
        эпилептическ* επιληπτικ* صرع 癫痫 癲癇 てんかん 뇌전증 brief short long prolonged typical
        habitual atypical nocturnal neonatal awareness consciousness nonconvulsive eyelid myoclonia
        behavior* behaviour* arrest subtle definite unclassified primary primarily
        pattern discharge discharges event episode cluster first second third another
        to only has had having kurz* breve brève typisch* typique tipica epilepsy
        epilepsie epilepsia epilessia
    """,
    Role.FILLER: """
        a an the of is was this it n nr num number type unknown uo comment annotation marker s sec
        min es de du d la le une un una uma di della del da der des ein eine einer eines een van
    """,
    Role.WITH: """
        with w from during in at on over after lasting arising involving followed then obscured mit
        aus im avec con com met
    """,
    Role.WITH | Role.NOT: "without ohne sans sin sem senza zonder utan uden uten bez без χωρίς",
    Role.NOT: """
        no not non none never negative neg denies denied absent free kein* nicht nein frei pas
        aucun* ningun* não nenhum* nessun* geen niet nee ingen inga inget ikke inte ej ei nie brak
        žádn* není nincs nem yok değil нет не немає όχι δεν لا بدون אין לא नहीं 无 無 没有 未 非
        不是 なし ない 없음 아님
    """,
    Role.FALSE: """
        false falsch* fehlalarm fausse faux falsa falso vals* ruledout excluded ausgeschlossen
        exclu exclue descartad* esclus* uitgesloten rejected mistake accidental* accidentally
        mistaken error errors wrong cancel* delete* disregard ignore syncope fehler irrtum erreur
        ложн* 误报
    """,
    Role.FALSE | Role.SEIZURE: """
        nonepileptic pnes pnea nes nead nesz cnep pseudoseiz* pseudocris* pseudoanf* psychogen*
        psicogen* dissociativ* dissoziativ* disociativ* психоген* неэпилептическ* 心因性
    """,
    Role.DOUBT: """
        ? possible possibly poss probable probably prob likely unlikely maybe perhaps suspect*
        suspicio* susp questionable query unclear uncertain unsure equivocal doubtful unconfirmed
        presumed potential ruleout vs versus or if like cannot candidate fraglich* verdacht*
        möglich* moeglich* vermutlich wahrscheinlich* evtl unklar* oder douteu* doute posible
        sospech* dudos* possível provável suspeit* possibile probabile sospett* dubbi* mogelijk*
        misschien twijfel* möjlig* mulig* misstänkt mistenkt mahdollinen podejrzen* możliw* şüphe*
        olası возможн* вероятн* подозрен* πιθαν* 疑似 可疑 可能 疑い 의심
    """,
    Role.MENTION: """
        button pushbutton pressed press pushed alarm alert detector detection detected auto
        automatic persyst precaution* history hx home previous last yesterday ago risk zone test
        testing diary protocol continues continuing ongoing taste knopf bouton botón pulsante
        xlevent review
    """,
    Role.MENTION | Role.SEIZURE: "postictal preictal aura auras iic birds 发作后 発作後",
    Role.WITNESS: """
        seen noted observed recorded captured found present evident real true confirmed review
        reviewed alarm positive far so here today evidence activity gesehen beobachtet bestätigt
        vue observée confirmée observada registrada confirmada alerte alarma alarme
    """,
    Role.PERSON: "witnessed by per nurse rn tech md dr doctor patient pt mom mother parent staff",
    Role.SIGN: """
        respon* answer* speak* speech talk* follow* recall* remember* memory move* moving sign
        signs signe signes signos symptom* correlate change changes spread* injury video awareness
        consciousness reakti* reagier* ansprechbar répon* respuesta
    """,
    Role.SPIKE: "spike spikes spsw",
    Role.ARTEFACT: """
        artefact artefacts artifact artifacts artefakt* artefacto* artefatt* artf eybl eyem chew
        shiv musc elpp elst elec
    """,
    Role.ROUTINE: """
        note eyes eye open opened closed close blink* photic flash hz ips hyperventilation hv post
        sleep asleep awake wake waking drowsy drowsiness arousal stage rem nrem spindle* kcomplex
        lights off impedance* impd calibration cal calb montage filter gain recording video camera
        paused pause resumed segment newsegment boundary edge bad acq skip sync trigger stimulus
        medication meds eating chewing talking movement muscle emg ecg ekg electrode pop noise
        interictal ied ieds sharp sharps wave waves polyspike* slow slowing gped pled pleds lpd
        lpds gpd gpds lrda grda firda trip hphs intr xlspike analyzer csa epileptiform
        normal baseline augen auf zu schlaf wach yeux ouverts fermés sommeil
        ojos abiertos cerrados sueño
    """,
    Role.BACKGROUND: "bckg background",
}

# Signs that stand for words, as patterns over text without capitals or accents.
SIGNS = {
    r"\( ?[-−–] ?\)|^[ø0](?= )|\bx ?0$|(?<=seizures) 0$": " no ",
    r"^[-−~](?=[^\W\d])|(?:(?<=seizure)|(?<=sz))(?: 0|:? n/a)$": " ? ",
    r"^@|\bz\. ?n\.|\b[sh]/[po]\b": " previous ",  # Persyst's detections begin with @
    r"^<?/([^\W\d]+)>?$|^([^\W\d]+)\]$": r"\1\2 end",
    r"^<([^\W\d]+)>$|^\[([^\W\d]+)$": r"\1\2 start",
}

# Runs of words that count as one, as patterns over text without capitals, accents or hyphens.
PHRASES = {
    r"^(comment|stimulus|response|marker|annotation)/(?=.*[^\W\d_]{2})": "",
    r"^(stimulus|response)/.*|^[sr] +\d+$": "trigger",
    r"(?<=\d) ?[cs]ps": " hz",
    r"r/o|rule out|w/u|v\. ?a\.|peut etre|a descartar": "ruleout",
    r"ruled out": "ruledout",
    r"w/o": "without",
    r"no\.? ?(?=\d)\d+": "number",
    r"(absence|ausencia|assenza) (of|de|d|di)": "no",
    r"(non|not|no|nao|nicht|niet) ?(epilep|epilet)\w*|functional (seizure|sz)s?": "nonepileptic",
    r"pseudo (seizures?|sz|cris\w+|anf\w+)|(crises?|crisis?) f[ou]n[cz]t?ion\w+": "pnes",
    r"non(seizure|sz|ictal)|anfalls?frei|aanvalsvrij": "no seizure",
    r"(non|no|nao|nicht) ?[ck]onvulsi[vf]\w*": "nonconvulsive",
    r"negative myoclonic": "myoclonic",
    r"observable manifestations?": "clinical signs",
    r"unknown whether focal or generali\w+": "seizure",
    r"(normal|unchanged) eeg|eeg (normal|unchanged)": "no eeg change",
    r"(seizure|sz)s? ?[:=] ?0$": "no seizure",
    r"^((myo)?clonic|a?tonic|myoclonic a?tonic|eyelid myoclonia|subclinical)$": r"\1 seizure",
    r"non ?motor": "nonmotor",
    r"(sub|infra|non) clini\w+|(eeg|electrographic) only": "subclinical",
    r"electro clini\w+": "electroclinical",
    r"post ?(i[ck]tal\w*|criti\w+|seizure|sz|crisis?)|постиктальн\w+": "postictal",
    r"(pre|prae|pra|peri) ?(i[ck]tal\w*|criti\w+|seizure|sz)": "preictal",
    r"ictal inter ?ictal( continuum)?": "iic",
    r"inter ?(i[ck]tal\w*|criti\w+)|发作间期": "interictal",
    r"(status|estado|stato)( de mal| di male)? epile\w+|etat de mal": "statusepilepticus",
    r"(\w*convulsive|focal|electrographic) status(?! ?epil)": r"\1 statusepilepticus",
    r"epilepsia partialis continua": "epc",
    r"(sec|second\w+|sekundar|secundar\w+|2nd|2ry) (generali\w+|gen|gtcs?)": "sgs",
    r"generali\w+ second\w+|(focal|partial) to (bilateral|generali\w+)": "sgs",
    r"\d+(st|nd|rd|th|ere?|e|eme)": "number",
    r"(just|only) (chewing|artefact|artifact|movement|muscle|emg)": "false",
    r"(chewing|artefact|artifact|movement|muscle|emg) only": "false",
    r"toni\w+[ /]?[ck]loni\w+|тонико клоническ\w+": "tonicclonic",
    r"(epileptic|infantile) spasms?": "epilepticspasm",
    r"epileptic (fit|attack)s?|ataques? epilep\w+|attacco epilettico": "seizure",
    r"anfalls(beginn|anfang|start|ende|taste|verdacht)": r"anfall \1",
    r"(grand|petit) mal": r"\1mal",
    r"(seizure|sz)( ?\d+)? (is )?(over|off)$": r"\1\2 end",
    r"(seizure|sz)( ?\d+)? on$": r"\1\2 start",
    r"(spike|sharp)s? (and|&) (slow )?waves?( discharges?| complex(es)?)?": "spike wave",
    r"epileptiform (discharges?|activity)": "epileptiform",
    r"k complex(es)?": "kcomplex",
    r"xl (spike|event)": r"xl\1",
    r"new segment": "newsegment",
}
