name: taipei-deeds
zh: 台北市文獻委員會藏古文書
en: Deeds and old documents, Taipei City Archives
note: English labels are the CDWA names of section 7.2, where it has one for the field alone.
include: [taipei-works, taipei-common, taipei-common-crosswalks]
key: location.number
publish_when: {metadata.access: [開放, ""]}

anchors:
  - &listed {visibility: public, for_public: [keyword, brief, detail], for_staff: [keyword, brief, detail]}
  - &searched {visibility: public, for_public: [keyword, detail], for_staff: [keyword, detail]}
  - &event "歷史事件：{context.history.event}"
  - &amount "契約金額：{context.history.amount}"

fields:
  - use: title
  - use: work
    help: {zh: 本契連同契尾，或一式數份的鬮書，都只建一筆。, en: "A deed with its official tail is one record, and so are the copies of one division of property."}
    with:
      level: {for_public: [keyword, detail], for_staff: [keyword, detail]}
      quantity: {for_public: [keyword, detail], for_staff: [keyword, detail]}
      type: {default: 古文書}
  - {<<: *searched, id: classification, zh: 分類, en: Classification, codes: classes, size: 20,
     help: {zh: 可只填細目，如「佃權轉賣」。, en: "The narrower term alone will do, like 佃權轉賣."},
     note: "The table runs 重丈增租 and 贌田 together, and they are two codes here. 番字契 and 文教文書 have no narrower terms."}
  - id: creation
    zh: 創作
    en: Creation
    fields:
      - id: creator
        zh: 創作者
        en: Creator
        repeatable: true
        note: The parties, witnesses and scribe are all creators, as in 7.2 and 7.3, each with a role.
        display: {text: "{name}[（{role}）][：{statement}]"}
        fields:
          - {<<: *listed, id: name, zh: 人名, en: Name, aliases: [創作者人名, Creator Identity], authority: people, size: 50}
          - {<<: *listed, id: role, zh: 角色, en: Role, aliases: [Creator Role], codes: roles, open: true, repeatable: true, size: 20,
             note: "Open and repeatable, because the example has 雷朗社土目, and one man who is both 立契人 and 業主."}
          - {<<: *searched, id: statement, zh: 說明, en: Statement, aliases: [Creator Statement], size: 200}
      - id: date
        zh: 創作日期
        en: Creation Date
        aliases: [創作時間, Date, Creation-Date]
        display: {text: "{reign}[（{western}）]"}
        fields:
          - {<<: *listed, id: reign, zh: 中曆, en: Reign Date, size: 50, help: {zh: 照文書所載，如「嘉慶 24 年 11 月」。, en: "As the document has it, like 嘉慶 24 年 11 月."}}
          - {<<: *listed, id: western, zh: 西曆, en: Western Date, type: date, size: 50}
  - use: size
  - use: materials
  - {use: inscription, help: {zh: 有幾個印記、指印或掌印，印文是什麼。, en: "How many seals, fingerprints or palm prints it has, and what the seals say."}}
  - use: appearance
  - use: keywords
  - id: context
    zh: 脈絡
    en: Context
    fields:
      - id: history
        zh: 歷史文化
        en: Historical/Cultural Events
        aliases: [歷史/文化, 歷史文化事件]
        fields:
          - {<<: *searched, id: event, zh: 事件, en: Event, aliases: [歷史文化, Event Identification], size: 100}
          - {<<: *searched, id: amount, zh: 契約金額, en: Contextual Cost or Value, aliases: [Contract Amount], size: 50,
             note: "Public: it is the sum written in the deed, not what the Archives paid for it or value it at."}
      - id: place
        zh: 歷史地點
        en: Event Place
        aliases: [Historical Location]
        fields:
          - {<<: *searched, id: old, zh: 古地名, en: Historical Name, authority: places, size: 50}
          - {<<: *searched, id: modern, zh: 今地名, en: Modern Name, authority: places, size: 50}
  - use: description
  - use: related
    with: {work: {zh: 識別, aliases: [作品識別, Identification]}}
  - use: image
    with: {format: {size: 80, note: "The table says 20, but the example also gives compression and colour depth."}}
  - use: location
  - use: condition
  - use: provenance
  - use: conservation
  - use: exhibition
  - use: rights
  - use: reference
  - use: cataloguing
  - use: metadata

crosswalks:
  oai_dc:
    creator: {each: creation.creator, text: "{name}[（{role}）][：{statement}]"}
    subject: "{classification}"
    description: ["{description}", "題款：{inscription}", *event, *amount]
    date: ["{creation.date.reign}", "{creation.date.western}"]
    format: "{appearance}"
    coverage: ["{context.place.old:terms}", "{context.place.modern:terms}"]
  cdwalite:
    display_creator: {each: creation.creator, text: "{name}[（{role}）]"}
    creator: {each: creation.creator, text: "{name}", parts: {role: "{role}"}}
    date: {each: creation.date, first: ["{reign}[（{western}）]", "{western}"]}
    earliest: &years ["{creation.date.western}", "{creation.date.reign}"]
    latest: *years
    subject:
      - {text: "{classification}", parts: {type: classification}}
      - {text: "{context.place.old:terms}", parts: {type: place}}
      - {text: "{context.place.modern:terms}", parts: {type: place}}
    classification: "{classification:last}"
    description:
      - "{description}"
      - *event
      - *amount
      - {each: creation.creator, text: "創作者說明：[{name}，]{statement}"}
      - "形式外觀：{appearance}"
    inscription: "{inscription}"

codes:
  roles: [立契人, 知見人, 中人, 代筆人, 代筆併中, 在場見, 出首承買, 業主, 銀主, 漢番房親, 托中保引, 其他]
  classes:
    諭示、指令、聯約、案冊: [丈單, 戶籍謄本, 札諭, 申告書, 申報書, 申請書, 示諭, 判決書, 改築許可, 命令, 契尾, 指令, 執照, 通知書, 登記, 諭示,
      證明, 證書, 共有權轉移登記, 土地表示, 拍賣手續, 拍賣申請]
    房地契約: [土地贈與, 再找洗, 收定銀, 找洗, 找洗兼定界, 杜賣憑準, 承諾書, 重給開墾, 風水合約, 換田, 換地, 換厝, 貼工本, 補發墾批, 預約,
      賣山, 賣山宅, 賣山林, 賣山埔, 賣田, 賣田(活賣), 賣田吊頭字, 賣田厝, 賣田園, 賣地, 賣地租, 賣地基, 賣竹木, 賣店, 賣店地, 賣店厝,
      賣厝, 賣厝地, 賣厝併荒埔, 賣厝園, 賣厝壙地, 賣埔, 賣埔園, 賣產業, 賣園, 賣園厝, 賣墓地, 墾批, 担領字, 佃權轉賣, 佃權轉賣並定界址]
    租稅契約: [水租, 水租合約, 再承贌, 佃權退還, 完單, 承贌, 重丈增租, 贌田, 贌地]
    財產分配、分管契: [土地分管, 分界合約, 股份分配, 租谷分配, 財產分配, 退還歸管, 產業分管, 產業均分, 產業託管, 產業鬮分, 產權分配,
      產權合併, 產權劃分, 產權歸管, 債務分配, 鬮分, 分執契卷, 定界]
    典胎與借貸契: [合股承典, 典大租, 典山, 典水租, 典田, 典田厝, 典田租, 典地, 典利息, 典店, 典厝, 典埔, 典租, 典園, 典園地, 典糧,
      典權歸還, 承典, 承胎, 放棄抵當權證明, 胎田, 胎地, 胎屋, 胎借, 胎租, 胎園, 借用證, 借地, 借谷, 借厝地基, 借單, 借銀, 添典,
      領收證明, 還銀, 還穀, 歸還, 轉典, 贖回契約, 利息及期限變更字, 典權轉賣]
    人事契字: [分子嗣, 招婚]
    訴訟書狀: [具結, 法院命令, 狀詞, 狀詞稿, 控訴狀]
    商事簿契: [收欠款, 收銀, 收據, 計算書, 租地, 租店, 租約, 租厝, 帳冊, 帳單, 貨單, 憑單, 出銀]
    水利契照: [水圳合約, 水圳費用合約, 修築堤防, 割地換水, 賣水份, 賣水圳, 賣水泉, 賣水租]
    番字契: []
    文教文書: []
    其他: [契約, 合議, 分攤經費, 合股設隘, 合股開墾, 合約, 均分訟費, 認股書, 賣股, 抽股, 股份轉賣, 產權轉賣, 賣祀底, 賣大租, 繳典契字,
      命書, 委任狀, 計劃書, 理由書, 保證書, 謄本, 譯文, 附圖, 口供, 牒稿, 祝詞, 書信, 文書稿, 草稿, 契稿, 書信稿, 秉稿]
