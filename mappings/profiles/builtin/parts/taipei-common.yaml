# The eleven groups that the Taipei City Archives' holdings have in common (section 4 of its specification).
# Their crosswalk rules are in taipei-common-crosswalks.yaml, as an aggregate has only the last two groups.

anchors:
  - &listed {visibility: public, for_public: [keyword, brief, detail], for_staff: [keyword, brief, detail]}
  - &searched {visibility: public, for_public: [keyword, detail], for_staff: [keyword, detail]}
  - &staff_searched {for_staff: [keyword, detail]}
  - &staff {for_staff: [detail]}
  - &day {zh: 寫成 2009-11-20；只知道年或月也可以。, en: "Like 2009-11-20. A year or a month alone will do."}
  - &period {zh: 一天寫 2009-06-19，一段期間寫 2009-06-19~2009-08-30。, en: "A day, like 2009-06-19, or a period, like 2009-06-19~2009-08-30."}
  - &several {zh: 不只一個時，以頓號分開。, en: Put 、 between several.}
  - &county_first {zh: 先寫縣市，再寫全名。, en: "The city or county, then the full name."}

shared:
  location:
    zh: 現藏地點
    en: Current Location
    note: The first line's ticks (10.3) cover the group, but only the two lines marked for it are in the brief list.
    fields:
      - {<<: *listed, id: number, zh: 典藏號, en: Repository Number, aliases: [Repository Numbers, Accession Number], required: true, unique: true, size: 8,
         formats: ['(0[0-9]|1[01])-[0-9]{5}'], hint: "two digits for the kind (00 to 11), a hyphen and five digits, like 02-00035",
         help: {zh: 前兩碼是類型：00 其他、01 遺物、02 文物、03 書法、04 繪畫、05 家譜、06 照片、07 底片、08 明信片、09 本事、10 地圖、11 古文書。,
                en: "It starts with the kind: 00 other, 01 archaeological object, 02 artefact, 03 calligraphy, 04 painting, 05 genealogy, 06 photograph, 07 negative, 08 postcard, 09 programme, 10 map, 11 deed."},
         note: "Each of the four field tables lists all twelve kinds, so each profile takes them all."}
      - {<<: *searched, id: former_number, zh: 原始典藏號, en: Original Repository Number, size: 20}
      - {<<: *staff_searched, id: property_number, zh: 財產編號/登錄號, en: Property/Registration Number, size: 20,
         help: {zh: 兩個號碼以斜線相連，如 5030780/5000031。, en: "Both numbers with a slash between, like 5030780/5000031."}}
      - {<<: *staff_searched, id: rfid, zh: RFID 號碼, en: RFID Number, aliases: [RFID], size: 50}
      - {<<: *searched, id: repository, zh: 典藏單位, en: Repository, aliases: [Current Repository/Geographic Location], size: 30,
         default: 台北市文獻委員會編纂組}
      - {<<: *staff_searched, id: shelf, zh: 典藏位置, en: Gallery/Shelf Location, aliases: [Shelf Location], required: true, size: 50,
         help: {zh: 寫到找得到藏品為止：樓層、房間、櫃架。不對外顯示。, en: "Enough to find it: floor, room and shelf. The public never sees it."}}
      - {<<: *listed, id: status, zh: 藏品狀態, en: Status, codes: statuses, default: 館內, size: 20}

  condition:
    zh: 現狀/鑑定史
    en: Condition/Examination History
    aliases: [現況/鑑定史, 現況/鑑定歷史]
    repeatable: true
    note: 7.3 maps the description to Dublin Core, but 10.3 does not show the group outside. The cautious reading is staff.
    fields:
      - {<<: *staff_searched, id: description, zh: 描述, en: Description, aliases: [Condition/Examination Description], type: longtext}
      - {<<: *staff_searched, id: type, zh: 鑑定類型, en: Examination Type, codes: examinations, default: 視覺鑑定法, size: 20}
      - {<<: *staff_searched, id: agent, zh: 鑑定者, en: Examination Agent, size: 50,
         help: {zh: 職稱加括號，放在姓名後面。, en: "The name, then the post in brackets."}}
      - {<<: *staff_searched, id: date, zh: 鑑定日期, en: Examination Date, type: date, size: 20, help: *day}
      - {<<: *staff_searched, id: place, zh: 鑑定地點, en: Examination Place, size: 50}

  provenance:
    zh: 來源
    en: Ownership/Collecting History
    aliases: [Provenance]
    note: 10.3 searches this group but does not show it outside. An indexed field would be harvested, so it is staff.
    fields:
      - {<<: *staff_searched, id: description, zh: 描述, en: Description, aliases: [Provenance Description], type: longtext}
      - {<<: *staff_searched, id: transfer, zh: 轉讓模式, en: Transfer Mode, codes: transfers, size: 20}
      - {<<: *staff, id: acquired, zh: 取得日期, en: Acquisition Date, aliases: [來源-取得日期], type: date, size: 20, help: *day}
      - {<<: *staff, id: cost, zh: 費用或價值, en: Cost or Value, size: 50,
         help: {zh: 註明是購價或估價，連同幣別，如「購買：新台幣 3000 元」；估價另加年份。,
                en: "Say whether it was paid or estimated, and in which currency. An estimate also has its year."}}
      - {<<: *staff_searched, id: owner, zh: 之前所有者, en: Owner/Agent, aliases: [Previous Owner], size: 50,
         note: "7.3 maps it to Contributor, but it names private people and 10.3 does not show it, so it is not published."}
      - {<<: *staff_searched, id: place, zh: 之前收藏地點, en: Ownership Place, size: 50}
      - {<<: *staff_searched, id: date, zh: 之前收藏時間, en: Ownership Date, size: 50}

  conservation:
    zh: 維護/處理歷史
    en: Conservation/Treatment History
    aliases: [保存/處理歷史]
    repeatable: true
    note: 10.3 searches this group but does not show it outside, so it is staff.
    fields:
      - {<<: *staff_searched, id: damage, zh: 受損情況, en: Damage, size: 50}
      - {<<: *staff_searched, id: treatment, zh: 維護/處理內容, en: Description, aliases: [Conservation/Treatment Description], size: 200}
      - {<<: *staff, id: price, zh: 價格, en: Price, size: 50, help: {zh: 連同幣別，如「新台幣 4500 元」。, en: Name the currency too.}}
      - {<<: *staff_searched, id: agent, zh: 維護者/單位, en: Treatment Agent, size: 50}
      - {<<: *staff_searched, id: date, zh: 時間, en: Treatment Date, size: 50, help: *period}
      - {<<: *staff_searched, id: place, zh: 地點, en: Treatment Place, size: 50}

  exhibition:
    zh: 展覽/借出史
    en: Exhibition/Loan History
    repeatable: true
    note: The first line's tick (10.3) makes the group searchable. Only the title and the venue are ticked for display.
    fields:
      - {<<: *staff_searched, id: description, zh: 描述, en: Description, aliases: [Exhibition/Loan Description], type: longtext}
      - {<<: *searched, id: title, zh: 展覽名稱, en: Exhibition Title or Name, aliases: [Exhibition Title], size: 200}
      - {<<: *staff_searched, id: curator, zh: 策展人, en: Exhibition Curator, size: 50, help: *several}
      - {<<: *staff_searched, id: organiser, zh: 展覽籌備者, en: Exhibition Organiser, aliases: [Exhibition Organizer], size: 50,
         help: {zh: 可在名稱前加「主辦：」或「協辦：」，以頓號分開。, en: "Put 、 between several; 主辦： marks the host and 協辦： a partner."}}
      - {<<: *staff_searched, id: sponsor, zh: 展覽贊助者, en: Exhibition Sponsor, size: 50, help: *several}
      - id: venue
        zh: 場所
        en: Exhibition Venue
        aliases: [展覽, Venue]
        repeatable: true
        display: {text: "{place}[（{date}）]"}
        fields:
          - {<<: *searched, id: place, zh: 地點, en: Venue Name/Place, size: 50, help: *county_first}
          - {<<: *searched, id: date, zh: 時間, en: Venue Date, size: 50, help: *period}
      - id: loan
        zh: 借用資訊
        en: Loan
        aliases: [借出]
        fields:
          - {<<: *staff_searched, id: borrower, zh: 單位, en: Borrower, size: 50, help: *county_first}
          - {<<: *staff_searched, id: date, zh: 日期, en: Date, size: 50, help: *period}
          - {<<: *staff, id: contact, zh: 聯絡人, en: Contact, size: 50}

  rights: {<<: *searched, zh: 版權限制宣告, en: Copyright/Restrictions, size: 100}

  related:
    zh: 相關作品
    en: Related Works
    repeatable: true
    fields:
      - {<<: *searched, id: work, zh: 作品識別, en: Related Work Label/Identification, aliases: [識別, Identification], size: 200, type: link,
         link: {to: [taipei-objects, taipei-pictures, taipei-deeds, taipei-genealogies, taipei-aggregates],
                inverse: {zh: 相關作品, en: Related Works}},
         help: {zh: 名稱、冒號、典藏號，如「杜賣盡根契：11-00017」；一組只填一件。, en: "Its title, a colon and its number, like 杜賣盡根契：11-00017. One work to a repeat."}}
      - {<<: *searched, id: remarks, zh: 備註, en: Remarks, size: 200}

  image:
    zh: 相關影像
    en: Related Visual Documentation
    repeatable: true
    public_when: {access: 開放}
    fields:
      - {<<: *searched, id: type, zh: 影像類型, en: Image Type, aliases: [類型], codes: image_types, size: 50,
         note: "The pictures' table lacks 底片 and 其他, which 附件三 adds and which section 3 needs for a photograph's negative."}
      - {<<: *searched, id: name, media: file, zh: 影像名稱, en: Image Title/Name, aliases: [名稱], size: 100}
      - {<<: *searched, id: size, zh: 影像大小, en: Image Measurements, aliases: [大小], size: 50,
         help: {zh: 檔案大小或像素數。, en: In bytes or in pixels.}}
      - {<<: *searched, id: format, zh: 影像格式, en: Image Format, aliases: [格式], size: 20}
      - {<<: *searched, id: date, zh: 影像製作日期, en: Image Date, type: date, size: 50, help: *day}
      - {<<: *searched, id: remarks, zh: 影像備註, en: Remarks, size: 200}
      - {<<: *staff, id: access, zh: 影像開放與否, en: Image Access, codes: access, default: 不開放, size: 10,
         help: {zh: 選「開放」，這一組影像資料才會對外顯示。, en: The public sees this image's details only if it is 開放.}}

  reference:
    zh: 參考文獻
    en: Related Textual References
    repeatable: true
    fields:
      - {<<: *searched, id: type, zh: 文獻類型, en: Source Type, codes: source_types, size: 50,
         help: {zh: 展覽傳單算作展覽目錄。, en: An exhibition's leaflet counts as 展覽目錄.}}
      - {<<: *searched, id: citation, zh: 文獻書目, en: Source Full Citation, size: 100,
         help: {zh: 採 APA 格式，可加頁碼。, en: "In APA style, with pages if they help."}}
      - {<<: *searched, id: remarks, zh: 備註, en: Remarks, size: 200}
      - {<<: *searched, id: file, zh: 數位檔, en: Digital File, size: 100}

  cataloguing:
    zh: 編目史
    en: Cataloguing History
    aliases: [Cataloging History]
    repeatable: true
    note: The system fills in the first repeat, which is the record's creation. Later ones are entered.
    fields:
      - {<<: *staff, id: cataloguer, zh: 編目者, en: Cataloguer Name, aliases: [Cataloger Name], system: created_by, size: 20}
      - {<<: *staff, id: action, zh: 編目動作, en: Cataloguer Action, aliases: [Cataloger Action], codes: actions, default: 新增, size: 10}
      - {<<: *staff, id: date, zh: 編目時間, en: Cataloguing Date, aliases: [Cataloging Date], system: created_on, size: 20}
      - {<<: *staff, id: status, zh: 編目狀態, en: Cataloguing Status, aliases: [Cataloging Status], codes: stages, default: 初稿, size: 10}

  metadata:
    zh: 後設資料紀錄
    en: Metadata Record
    fields:
      - {<<: *staff, id: serial, zh: Metadata 紀錄 ID, en: Object/Work Record ID, aliases: [Record ID], system: serial, size: 10}
      - {<<: *staff, id: access, zh: 開放與否, en: Access, codes: access, size: 10,
         help: {zh: 選「不開放」的紀錄無法發布；留空則發布後才對外。, en: A record that is 不開放 cannot be published. An empty one is closed until it is.},
         note: "8.2 has the default 不開放. Every record is closed until it is published, so the cell stays empty and only an entered 不開放 bars it."}

codes:
  statuses: [館內, 借展, 送修, 其他]
  examinations: [視覺鑑定法, X 光分光鏡, 顯微鏡鑑定法, 其他]
  transfers: [購買, 捐贈, 寄存或託管, 交換, 田野採集, 其他]
  image_types: [典藏影像, 網路瀏覽影像, 維護影像, 底片, 其他]
  source_types: [專書, 展覽目錄, 新聞, 信件, 合約, 文件, 手稿, 報告, 其他]
  actions: [新增, 修改]
  stages: [初稿, 定稿]
  access: [開放, 不開放]

maps:
  # The examples name the Archives in three ways, and the union catalogue should count one institution.
  institution:
    台北市文獻委員會: 台北市文獻委員會
    台北市文獻委員會編纂組: 台北市文獻委員會
    台北市文獻會: 台北市文獻委員會
    台北市文獻會編纂組: 台北市文獻委員會
