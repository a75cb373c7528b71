name: npm-antiquities
zh: 國立故宮博物院器物
en: National Palace Museum, antiquities
note: >-
  From the museum's metadata requirements of 2002. Many ticks of 九 are lost, so a field that holds names or prose is
  searched by keyword even where no tick survives. The 檢索 fields are indexed; what else 六 or 十一 closes is for staff.
key: identifiers.accession
advanced_search: staff
edit_own_only: true

anchors:
  - &brief {visibility: public, for_public: [keyword, brief, detail], for_staff: [keyword, advanced, brief, detail]}
  - &listed {visibility: public, for_public: [keyword, brief, detail], for_staff: [keyword, brief, detail]}
  - &noted {visibility: public, for_public: [brief, detail], for_staff: [brief, detail]}
  - &searched {visibility: public, for_public: [keyword, detail], for_staff: [keyword, advanced, detail]}
  - &worded {visibility: public, for_public: [keyword, detail], for_staff: [keyword, detail]}
  - &sorted {visibility: public, for_public: [detail], for_staff: [advanced, detail]}
  - &shown {visibility: public, for_public: [detail], for_staff: [detail]}
  - &indexed {visibility: indexed, for_public: [keyword], for_staff: [keyword, advanced, detail]}
  - &staff_sorted {visibility: staff, for_staff: [advanced, detail]}
  - &staff {visibility: staff, for_staff: [detail]}

shared:
  reign:
    fields:
      - id: dynasty
        zh: 朝代
        en: Dynasty
        fields:
          - {<<: *indexed, id: name, zh: 朝代, en: Dynasty, size: 20, codes: reigns, levels: 1, authority: periods}
          - {<<: *indexed, id: phase, zh: 分期, en: Period, size: 10, codes: phases, authority: periods}
      - {<<: *indexed, id: ruler, zh: 帝王, en: Emperor, size: 20, codes: reigns, depends_on: dynasty.name, levels: 1, authority: periods}
      - {<<: *indexed, id: era, zh: 年號, en: Reign, size: 20, codes: reigns, depends_on: ruler, authority: periods,
         note: "註二 corrected: misread names are mended, split ones joined, and each era is put under its own ruler."}
      - {<<: *indexed, id: year, zh: 年代, en: Date, size: 20, authority: periods,
         help: {zh: 該年號的第幾年，如「二十五年」。, en: "The year of that reign, as in 二十五年."}}
  feature:
    repeatable: true
    fields:
      - {<<: *searched, id: type, zh: 類別, en: Type, size: 20}
      - {<<: *sorted, id: position, zh: 位置, en: Location, size: 20, codes: positions, open: true, repeatable: true}
      - {<<: *searched, id: technique, zh: 技法, en: Skill, size: 20, repeatable: true}
      - {<<: *searched, id: description, zh: 描述, en: Description, size: 80}
      - {<<: *worded, id: other, zh: 其他, en: Added Text, size: 20}

fields:
  - {<<: *staff, id: serial, zh: 編號, en: Id, type: integer, size: 10, required: true, unique: true, system: serial}
  - id: identifiers
    zh: 識別號碼
    en: Identify Number
    fields:
      - <<: *searched
        id: accession
        zh: 文物統一編號
        en: Accession Number
        aliases: [文物分類號]
        size: 30
        required: true
        unique: true
        formats:
          - '[\u3400-\u9fff\uf900-\ufaff\U00020000-\U0003ffff]{2}[0-9]{6}[A-Za-z][0-9]{9}'
          - '[\u3400-\u9fff\uf900-\ufaff\U00020000-\U0003ffff]{3}[0-9]{4}[A-Za-z][0-9]{9}'
        hint: >-
          two Chinese characters and six digits, or three and four, then a letter and nine digits, like
          故珠000975N000000000 or 中日陶0569N000000000
        note: The space in the examples of 十·2 is in neither format, and is taken for a slip.
      - {<<: *searched, id: original, zh: 原始編號, en: Entry Number, size: 30, required: true}
      - {<<: *worded, id: register, zh: 總登錄號, en: Added Number, size: 30}
  - id: boxes
    zh: 儲存箱號
    en: Storage Code
    note: Box numbers are for staff, though 八·二 maps them to Identifier.
    fields:
      - {<<: *staff_sorted, id: current, zh: 現貯箱號, en: Current Storage Box Code, size: 20, required: true}
      - {<<: *staff_sorted, id: taiwan, zh: 存台箱號, en: N.P.M. Storage Box Code, size: 20}
      - {<<: *staff, id: shanghai, zh: 存滬箱號, en: Original Storage Box Code, aliases: [Original Storage Box], size: 20}
  - id: acquisition
    zh: 入藏
    en: Acquisition
    fields:
      - {<<: *sorted, id: method, zh: 取得方式, en: Method, aliases: [Transfer Mode], size: 10, required: true, codes: methods,
         note: "五 has lost the English names of this field and of 金額."}
      - {<<: *searched, id: source, zh: 來源, en: Source, size: 80, required: true}
      - {<<: *sorted, id: date, zh: 日期, en: Date, size: 30,
         note: "Harvested as a description, so that it is not taken for the date of making."}
      - {<<: *staff, id: price, zh: 金額, en: Price, aliases: [Cost or Value], type: integer, size: 50,
         note: "A price, so for staff, though 八·二 maps it."}
  - {<<: *sorted, id: department, zh: 典藏單位, en: Storage Department, size: 40, required: true, fixed: 國立故宮博物院器物處}
  - {<<: *staff_sorted, id: storeroom, zh: 典藏位置, en: Storage Location, size: 40, required: true, codes: storerooms,
     note: "A place of storage, so for staff, though 八·二 maps it. 五 has lost its English name."}
  - id: condition
    zh: 藏品現況
    en: Condition
    fields:
      - {<<: *sorted, id: type, zh: 現況類別, en: Condition Type, size: 10, required: true, codes: conditions}
      - {<<: *shown, id: description, zh: 現況描述, en: Condition Description, type: longtext}
  - id: grading
    zh: 文物評等
    en: Grade
    repeatable: true
    required: true
    note: Required, so that every record gets the default 古物 of 六.
    fields:
      - {<<: *searched, id: grade, zh: 評等, en: Grade, aliases: [文物評等], size: 20, codes: grades, default: 古物,
         help: {zh: 沒有填任何評等時，記為古物。, en: A record with no grade is graded 古物.}}
      - {<<: *shown, id: date, zh: 時間, en: Date, aliases: [日期], size: 30}
  - id: title
    zh: 品名
    en: Object Title
    required: true
    repeatable: true
    display: {label: "{type}", text: "{text}"}
    fields:
      - {<<: *noted, id: type, zh: 類別, en: Type, size: 10, required: true, codes: title_types, default: 品名, beside: text,
         note: "註七 calls the code 品名 中文品名; both are taken."}
      - {<<: *brief, id: text, zh: 品名, en: Object Title, size: 160, required: true}
  - id: level
    zh: 編目層級
    en: Catalog Level
    fields:
      - {<<: *shown, id: type, zh: 類別, en: Type, size: 20, required: true, codes: levels, default: 單件}
      - {<<: *shown, id: code, zh: 層級編號, en: Code, size: 6, required: true}
      - {<<: *shown, id: description, zh: 說明, en: Description, type: longtext}
      - {<<: *shown, id: quantity, zh: 數量, en: Quantity, type: integer, size: 4, required: true}
  - id: related
    zh: 相關藏品
    en: Related Work
    repeatable: true
    fields:
      - {<<: *shown, id: type, zh: 類別, en: Type, size: 20, codes: levels}
      - {<<: *shown, id: code, zh: 層級編號, en: Code, size: 20}
      - {<<: *shown, id: identification, zh: 識別資料, en: Identification, size: 60, type: link,
         link: {inverse: {zh: 相關藏品, en: Related work}},
         help: {zh: 填另一件的文物統一編號，兩筆紀錄就會互相連結。, en: "The other object's accession number, which links the two records."},
         note: "十·10 does not say which part makes the link; this one does."}
  - id: time
    zh: 時代
    en: Time
    fields:
      - id: chinese
        zh: 中
        en: Dynasties
        aliases: [Chinese, 中曆]
        fields:
          - {<<: *listed, id: display, zh: 展示時代, en: Display, aliases: [展示], size: 200, required: true,
             help: {zh: 給觀眾看的寫法，如「清 乾隆」。, en: "The period as visitors should read it, as in 清 乾隆."}}
          - id: search
            zh: 檢索時代
            en: Search
            help: {zh: 只供查詢，不對外顯示。起迄相同時，迄可留空。, en: "For searching, and not shown to the public. Leave End empty if it is the same."}
            fields:
              - {use: reign, id: begin, zh: 起, en: Begin}
              - {use: reign, id: end, zh: 迄, en: End}
      - id: western
        zh: 西
        en: Chronology
        aliases: [Western, 西曆]
        fields:
          - {<<: *shown, id: display, zh: 展示時代, en: Display, aliases: [展示], size: 200, note: "Its row in 六 is garbled, so it is not required."}
          - id: search
            zh: 檢索時代
            en: Search
            help: {zh: 西元年；西元前加負號，如 -1046。, en: "Years of the common era; 1046 BCE is -1046."}
            fields:
              - {<<: *indexed, id: begin, zh: 起, en: Begin, size: 20, authority: periods}
              - {<<: *indexed, id: end, zh: 迄, en: End, size: 20, authority: periods}
  - id: place
    zh: 地點
    en: Place
    fields:
      - {<<: *brief, id: origin, zh: 產地或出土地, en: Creation Place or Excavated Place, size: 40, authority: places}
      - {<<: *brief, id: kiln, zh: 窯址, en: Kiln Sites, size: 40, codes: kilns, open: true, authority: places,
         note: "Some lines of the list in 七 are lost, among them the Qing reigns before 同治."}
  - {<<: *brief, id: culture, zh: 考古學文化, en: Archaeological Period, size: 30, codes: cultures, open: true, authority: places,
     note: "The list of 七, then the further cultures that 十·3 names."}
  - {<<: *searched, id: ware, zh: 窯系, en: Kiln System, size: 20, codes: wares, open: true, authority: places}
  - id: dimension
    zh: 尺寸
    en: Dimension
    required: true
    repeatable: true
    note: 六 does not show whether the whole group repeats or its 檢索尺寸, so both do.
    fields:
      - {<<: *shown, id: display, zh: 展示尺寸, en: Display, size: 200, required: true}
      - id: search
        zh: 檢索尺寸
        en: Search
        repeatable: true
        note: 六 has the defaults of 位置 and 類別 the wrong way round.
        fields:
          - {<<: *indexed, id: position, zh: 位置, en: Location, size: 10, codes: positions, open: true, default: 全器, beside: value}
          - {<<: *indexed, id: type, zh: 類別, en: Type, size: 10, codes: dimension_types, default: 高, beside: value}
          - {<<: *indexed, id: value, zh: 尺寸值, en: Value, aliases: [數值], size: 10}
          - {<<: *indexed, id: unit, zh: 尺寸單位, en: Unit, aliases: [單位], size: 4, codes: units, default: 公分, beside: value}
  - id: creator
    zh: 創作者
    en: Creator
    repeatable: true
    fields:
      - &person {<<: *brief, id: name, zh: 姓名, en: Name, aliases: [創作者], size: 40, authority: people}
      - &identification {<<: *staff, id: identification, zh: 識別資料, en: Identification, size: 40}
  - {id: owner, zh: 收藏者, en: Owner, repeatable: true, fields: [{<<: *person, aliases: [收藏者]}, *identification]}
  - {<<: *searched, id: category, zh: 類別, en: Media, size: 20, required: true, codes: categories, open: true}
  - {<<: *searched, id: function, zh: 功能, en: Function, size: 40, required: true, repeatable: true, codes: functions, open: true}
  - use: feature
    id: material
    zh: 質材
    en: Material
    with:
      type: {codes: material_types}
      technique: {codes: material_techniques}
      description: {codes: descriptions, depends_on: type, open: true, note: "註四: 硬度, 色澤 and 成份 have no list."}
  - use: feature
    id: shape
    zh: 形制
    en: Shape
    with:
      type: {codes: shape_types}
      technique: {codes: shape_techniques}
      description: {codes: descriptions, depends_on: type, open: true, note: "註五 lets a 局部形制 be written freely. Its lost character is read as 鋬."}
  - use: feature
    id: decoration
    zh: 紋飾
    en: Decoration
    note: The entry form has no 描述 here (註三), but the stored group has, so it is taken.
    with:
      type: {codes: motifs, open: true, note: "The lists of 走獸, 獸面紋 and 龍紋 have lost their first lines."}
      technique: {codes: decoration_techniques, note: "註三 gives it two levels, but the table no longer shows them."}
  - {use: feature, id: casting, zh: 鑄造痕跡, en: Casting, without: [technique], with: {type: {codes: casting_types}}}
  - {use: feature, id: wear, zh: 使用痕跡與遺存, en: Using Physical Description, aliases: [Using], without: [technique],
     with: {type: {codes: wear_types}}}
  - id: formal
    zh: 器物形式描述
    en: Formal Description
    repeatable: true
    display: {label: "{kind}"}
    note: The five groups above as the one group of 五 (註一). A record may come in either way; the crosswalks read both.
    fields:
      - {<<: *shown, id: kind, zh: 描述類別, en: Description Type, size: 20, required: true, codes: kinds, levels: 1}
      - {<<: *searched, id: type, zh: 類別, en: Type, size: 20, codes: kinds, depends_on: kind, open: true}
      - {<<: *sorted, id: position, zh: 位置, en: Location, size: 20, codes: positions, open: true, repeatable: true}
      - {<<: *searched, id: technique, zh: 技法, en: Skill, size: 20, codes: techniques, depends_on: kind, repeatable: true}
      - {<<: *searched, id: description, zh: 描述, en: Description, size: 80, codes: descriptions, depends_on: type, open: true}
      - {<<: *worded, id: other, zh: 其他, en: Added Text, size: 20}
  - id: inscription
    media: part
    zh: 款識
    en: Inscription
    repeatable: true
    fields:
      - {<<: *sorted, id: position, zh: 位置, en: Location, size: 20, codes: inscription_positions, open: true}
      - {<<: *searched, id: author, zh: 作者, en: Author, size: 20, authority: people}
      - id: time
        zh: 時間
        en: Time
        note: Harvested with the inscription, so that it is not taken for the date of making.
        fields:
          - {<<: *shown, id: display, zh: 展示時間, en: Display, size: 20}
          - {use: reign, id: search, zh: 檢索時間, en: Search}
      - {<<: *searched, id: type, zh: 性質, en: Type, size: 20, codes: inscription_types, open: true,
         note: "The list in 七 has lost a line after 紀年."}
      - id: writing
        zh: 形式
        en: Writing Type
        aliases: [書寫方式]
        fields:
          - {<<: *shown, id: display, zh: 展示, en: Display, size: 40}
          - id: search
            zh: 檢索
            en: Search
            fields:
              - {<<: *indexed, id: language, zh: 語文, en: Language, size: 40, codes: languages, repeatable: true}
              - {<<: *indexed, id: script, zh: 書體, en: Script Type, size: 40, codes: scripts, repeatable: true}
              - {<<: *indexed, id: technique, zh: 技法, en: Skill, size: 40, codes: inscription_techniques, repeatable: true}
      - id: content
        zh: 內容
        en: Content
        fields:
          - {<<: *listed, id: text, zh: 全文, en: Text, type: longtext}
          - {<<: *worded, id: reading, zh: 釋文, en: Translation, type: longtext}
          - {<<: *worded, id: gist, zh: 大意, en: Note, type: longtext}
      - {<<: *staff, id: file, media: file, zh: 識文圖檔檔名, en: File Name, aliases: [圖檔檔名], size: 40,
         help: {zh: 與「圖檔」中這則款識的檔名相同。, en: The same file name as its entry under Image.}}
      - {<<: *staff, id: identification, zh: 識別資料, en: Identification, size: 40}
      - {<<: *shown, id: note, zh: 備註, en: Note, type: longtext}
  - id: citation
    zh: 著錄
    en: Collection Catalog
    aliases: [Collection Calatog]
    repeatable: true
    fields:
      - {<<: *listed, id: book, zh: 書名, en: Title, size: 100}
      - {<<: *noted, id: page, zh: 頁碼, en: Page, type: integer, size: 10}
      - {<<: *noted, id: plate, zh: 圖版編號, en: Plate Number, size: 10}
      - {<<: *searched, id: name, zh: 中文品名, en: Object Title, size: 50}
      - {<<: *worded, id: description, zh: 說明, en: Description, type: longtext}
      - {<<: *staff, id: exhibit, zh: 展覽說明(是/否), en: Exhibition Description Code,
         aliases: [展覽說明, Exhabition Description Code], size: 2, codes: answers,
         help: {zh: 選「是」，書名與說明就會複製到展覽說明。, en: 是 copies the title and description to Exhibition Description.}}
  - id: exhibition
    zh: 展覽說明
    en: Exhibition Description
    aliases: [Exhabition Description]
    repeatable: true
    copy_from: {each: citation, when: {exhibit: 是}, fields: {title: "{book}", text: "{description}"}}
    note: 十·6 uses older names; its 院內出版品名稱 is 書名, 資料內容 is 說明, and 資料來源 is 展覽名稱.
    fields:
      - {<<: *listed, id: title, zh: 展覽名稱, en: Title from Exhibition Description, aliases: [資料來源, Title], size: 50}
      - {<<: *listed, id: text, zh: 說明文, en: Text from Exhibition Description, aliases: [Text], type: longtext}
  - id: image
    zh: 圖檔
    en: Image
    repeatable: true
    public_when: {access: 開放}
    note: 十一 shows the public only an image's 說明, and 十·7.3 only that of an open one.
    fields:
      - {<<: *staff, id: source, zh: 檔案來源, en: Original Type / Format, size: 20, codes: image_sources}
      - {<<: *staff, id: file, media: file, zh: 檔名, en: File Name, aliases: [圖檔檔名], size: 30}
      - {<<: *staff_sorted, id: type, zh: 類型, en: Whole / Part, aliases: [圖檔類型, 類別], size: 20, codes: image_types,
         note: "十·5 calls the code 款識 識文; both are taken."}
      - {<<: *staff_sorted, id: position, zh: 位置, en: Location, aliases: [圖檔位置], size: 20, codes: image_positions}
      - {<<: *sorted, id: description, zh: 說明, en: Description, type: longtext}
      - {<<: *staff, id: preferred, zh: 優先顯示, en: Preferred, size: 10, codes: preferences}
      - {<<: *staff, id: access, zh: 開放限制, en: Restrictions, size: 10, codes: access,
         help: {zh: 留空視同不開放。, en: Empty means closed.}}
  - {<<: *worded, id: note, zh: 備註, en: Note, type: longtext}
  - id: cataloguing
    zh: 填表記錄
    en: Cataloging History
    aliases: [填表紀錄]
    note: 六 lets 更新日期 and 更新者 repeat; these hold the latest.
    fields:
      - {<<: *staff, id: status, zh: 狀態, en: Record Status, size: 40,
         note: "Not required, against 六: it has no codes, and Lianmu keeps a record's state itself."}
      - {<<: *staff, id: created_on, zh: 填表日期, en: Cataloging Date, size: 30, required: true, system: created_on}
      - {<<: *staff, id: updated_on, zh: 更新日期, en: Modified Date, size: 30, required: true, system: updated_on}
      - {<<: *staff, id: created_by, zh: 填表者, en: Cataloger Name, size: 10, required: true, system: created_by}
      - {<<: *staff, id: reviewed_by, zh: 核對者, en: Verifier Name, size: 10, required: true, system: reviewed_by}
      - {<<: *staff, id: updated_by, zh: 更新者, en: Operator Name, size: 10, required: true, system: updated_by}
  - {<<: *noted, id: copyright, zh: 版權, en: Copyright, size: 50, required: true, fixed: 國立故宮博物院}

forms:
  - id: system
    zh: 系統架構
    en: As stored
    when: {formal.kind: "*"}
    fields: [serial, identifiers, boxes, acquisition, department, storeroom, condition, grading, title, level, related, time,
             place, culture, ware, dimension, creator, owner, category, function, material, shape, decoration, casting, wear,
             formal, inscription, citation, exhibition, image, note, cataloguing, copyright]
  - id: entry
    zh: 著錄架構
    en: As entered
    note: The usual form (十一), which has the five groups and not 器物形式描述.
    fields: [serial, identifiers, boxes, acquisition, department, storeroom, condition, grading, title, level, related, time,
             place, culture, ware, dimension, creator, owner, category, function, material, shape, decoration, casting, wear,
             inscription, citation, exhibition, image, note, cataloguing, copyright]

crosswalks:
  oai_dc:
    # 註七. Simple Dublin Core has no alternative title, so those follow the Chinese one.
    title:
      - {each: title, when: &chinese {type: [品名, 中文品名]}, text: "{text}"}
      - {each: title, unless: *chinese, text: "{text}", parts: {lang: "{type:title_languages}"}}
    creator: "{creator.name}"
    contributor: "{inscription.author}"
    date: ["{time.chinese.display}", "{time.western.display}", "{culture}"]
    type: ["{category}", "{function}"]
    format: ["{dimension.display}", "數量：{level.quantity}"]
    identifier: ["{identifiers.accession}", "{identifiers.original}", "{identifiers.register}"]
    description:
      - "{note}"
      - &exhibitions {each: exhibition, before: 展覽說明：, first: ["{text}[（{title}）]", "{title}"]}
      - "產地或出土地：{place.origin}"
      - "窯址：{place.kiln}"
      - "窯系：{ware}"
      - {each: material, before: 質材：, join: &feature ["{type}", "{description}", "位置：{position}", "技法：{technique}", "{other}"]}
      - &shapes {each: shape, before: 形制：, join: *feature}
      - &decorations {each: decoration, before: 紋飾：, join: *feature}
      - &castings {each: casting, before: 鑄造痕跡：, join: &trace ["{type}", "{description}", "位置：{position}", "{other}"]}
      - &wear {each: wear, before: 使用痕跡與遺存：, join: *trace}
      - {each: formal, separator: ：, join: &formal ["{kind}", {join: *feature}]}
      - each: inscription
        before: 款識：
        join: &inscription
          - "{content.text}"
          - "釋文：{content.reading}"
          - "大意：{content.gist}"
          - "位置：{position}"
          - "作者：{author}"
          - "時間：{time.display}"
          - "性質：{type}"
          - "形式：{writing.display}"
          - "備註：{note}"
      - &owners "收藏者：{owner.name}"
      - &acquisition {each: acquisition, before: 入藏：, join: ["{method}", "來源：{source}", "日期：{date}"]}
      - &condition {each: condition, before: 藏品現況：, join: ["{type}", "{description}"]}
      - &grades {each: grading, text: "文物評等：{grade}[（{date}）]"}
      - &level {each: level, before: 編目層級：, join: ["{type}", "層級編號：{code}", "{description}"]}
    relation:
      - {each: related, before: 相關藏品：, join: ["{identification}", "{type}", "層級編號：{code}"]}
      - &citations {each: citation, before: 著錄：, join: ["{book}", "頁{page}", "圖版{plate}", "{name}", "{description}"]}
      - &images {before: 圖檔：, text: "{image.description}"}
    rights: ["{copyright}", "{department}"]
  cdwalite:
    type: ["{category}", "{function}"]
    title:
      - {each: title, when: *chinese, text: "{text}", parts: {type: "{type}"}}
      - {each: title, unless: *chinese, text: "{text}", parts: {type: "{type}", lang: "{type:title_languages}"}}
    creator: {text: "{creator.name}", parts: {role: 創作者}}
    measurements: "{dimension.display}"
    measurement: {each: dimension.search, text: "{value}", parts: {type: "{type}", unit: "{unit}", extent: "{position}"}}
    # 註六: 質材 is materials and techniques, and the other four are physical description.
    materials:
      - {each: material, separator: ，, join: &made_of [{first: ["[{type:aspects}：]{description:last}", "{type:aspects}"]}, "位置：{position}", "技法：{technique}", "{other}"]}
      - {each: formal, when: {kind: 質材}, separator: ，, join: *made_of}
    material:
      - {each: material, when: {type: &substances [質材, 胎質, 釉色, ""]}, text: "{description:last}", parts: &material {type: material, extent: "{position}"}}
      - {each: formal, when: {kind: 質材, type: *substances}, text: "{description:last}", parts: *material}
      - {each: material, text: "{technique}", parts: &technique {type: technique, extent: "{position}"}}
      - {each: formal, when: {kind: 質材}, text: "{technique}", parts: *technique}
    style: "{ware}"
    culture: "{culture}"
    date: ["{time.chinese.display}", "{time.western.display}"]
    # The first of these that names a year is used, so they run from the most exact to the least.
    earliest:
      - "{time.western.search.begin}"
      - "西元{time.western.search.begin}年"
      - "{time.western.display}"
      - {each: time.chinese.search.begin, text: &by_ruler "[{dynasty.name:dynasties}]{ruler:rulers}[{era}][{year:years}]"}
      - {each: time.chinese.search.begin, text: &by_era "[{dynasty.name:dynasties}]{era}[{year:years}]"}
      - {each: time.chinese.search.begin, text: &by_year "{dynasty.name:dynasties}{year:years}"}
      - {each: time.chinese.search.begin, text: &by_phase "{dynasty.name:dynasties}[{dynasty.phase:phases}]"}
    latest:
      - "{time.western.search.end}"
      - "西元{time.western.search.end}年"
      - "{time.western.display}"
      - {each: time.chinese.search.end, text: *by_ruler}
      - {each: time.chinese.search.end, text: *by_era}
      - {each: time.chinese.search.end, text: *by_year}
      - {each: time.chinese.search.end, text: *by_phase}
      - {each: time.chinese.search.begin, text: *by_ruler}
      - {each: time.chinese.search.begin, text: *by_era}
      - {each: time.chinese.search.begin, text: *by_year}
      - {each: time.chinese.search.begin, text: *by_phase}
    holder: "{department}"
    identifier:
      - {text: "{identifiers.accession}", parts: {type: accession}}
      - {text: "{identifiers.original}", parts: {type: 原始編號}}
      - {text: "{identifiers.register}", parts: {type: 總登錄號}}
    place: ["{place.origin}", "{place.kiln}"]
    subject:
      - {text: "{decoration.type:last}", parts: {type: 紋飾}}
      - {each: formal, when: {kind: 紋飾}, text: "{type:last}", parts: {type: 紋飾}}
    description:
      - "{note}"
      - *exhibitions
      - {each: material, when: {description: "*"}, before: 質材：, join: *feature}
      - *shapes
      - *decorations
      - *castings
      - *wear
      - {each: formal, separator: ：, join: *formal}
      - *owners
      - *acquisition
      - *condition
      - *grades
      - *level
      - "數量：{level.quantity}"
      - *citations
      - *images
    inscription: {each: inscription, join: *inscription}
    related:
      each: related
      first: ["{identification}[（層級編號：{code}）]", "層級編號：{code}", "{type}"]
      parts: {type: "{type}", identifier: "{identification}"}
    rights: "{copyright}"

maps:
  title_languages: {英文品名: en, "": ""}
  aspects: {質材: ""}
  # The table's names that the date reader knows by another, or would find ambiguous.
  dynasties: {新: 新莽, 魏: 曹魏, 蜀: 蜀漢, 吳: 孫吳, 後漢: 五代後漢, 時代不詳: "", 其他: ""}
  # 文王 ruled before the conquest and has no years there, so he stands for the early part of the dynasty.
  rulers: {高貴鄉公髦: 高貴鄉公, 後主禪: 後主, 烏程公皓: 末帝, 恭帝侗: 越王侗, 其他: "", 文王: 早期}
  phases: {不明: ""}
  years: {元: 元年}

codes:
  methods: [舊藏, 移交, 收購, 受贈, 寄存, 日本歸還, 其他]
  storerooms: [銅器庫房, 玉器庫房, 陶瓷庫房, 雜項庫房, 漆器庫房, 文具庫房]
  conditions: [破損嚴重, 輕微破損, 尚可, 良好]
  grades: [古物, 重要古物, 國寶]
  title_types: [品名, 英文品名, 原品名, 中文品名]
  levels: [單件, 單組件總目, 單組件（單件有著錄）, 單組件（單件無著錄）, 單附件總目, 單附件（附件有著錄）,
    單附件（附件無著錄）, 組附件總目, 組附件（附件有著錄）, 組附件（附件無著錄）]
  phases: [前期, 早期, 中期, 晚期, 末期, 不明]
  kilns: [五代窯, 福建南安窯, 廣東唐窯, 邛崍窯, 邢窯, 曲陽窯, 鞏縣窯, 壽州窯, 郟縣窯, 麗水窯, 廣窯, 浙江餘姚越窯,
    宿州窯, 林東遼上京窯, 林東南山窯, 林東白音戈勒窯, 赤峰缸瓦窯, 遼陽江官屯窯, 北京龍泉務窯, 泗州窯, 彭窯, 臨川窯,
    樞府窯, 霍窯, 洪武窯, 永樂窯, 宣德窯, 成化窯, 弘治窯, 正德窯, 嘉靖窯, 隆慶窯, 萬曆窯, 處州窯, 德化窯, 歐窯, 周窯,
    壺公窯, 漳州窯, 宜興窯, 玉溪窯, 樂平窯, 吉安窯, 博羅窯, 揭陽窯, 四川彭縣窯, 修武當陽峪窯, 鶴壁集窯, 禹縣扒村窯,
    禹縣鈞台窯, 內鄉大窯店窯, 登封曲河窯, 宜陽窯, 寶豐窯, 新安城關窯, 廣西永福窯, 定窯, 鈞窯, 汝窯, 臨汝窯, 官窯,
    修內司官窯, 郊壇下官窯, 汴京官窯, 哥窯, 龍泉窯, 建陽窯, 耀州窯, 潮安窯, 福建德化窯, 泉州碗窯, 泉州鄉窯, 永春窯,
    安溪窯, 同安窯, 南安窯, 吉州窯, 吉安永和鎮窯, 湘湖窯, 同治窯, 光緒窯, 宣統窯, 交趾窯, 其他窯]
  cultures: [河姆渡文化, 仰韶文化, 半坡類型, 廟底溝類型, 馬家窯文化, 馬家窯類型, 半山類型, 馬廠類型, 大汶口文化,
    紅山文化, 良渚文化, 龍山文化, 齊家文化, 北首嶺類型, 后崗類型, 大司空村類型, 秦王寨類型, 河南龍山類型,
    陝西龍山類型, 典型龍山類型, 石嶺下類型, 大溪文化, 屈家嶺文化, 馬家浜文化, 曇石山文化, 其他文化類型]
  wares: [越窯系, 邢窯系, 汝窯系, 哥窯系, 樞府窯系, 宋官窯系, 明代官窯系, 清代官窯系, 定窯型, 定窯系, 磁州窯系,
    耀州窯系, 景德鎮窯系, 龍泉窯系, 鈞窯系, 其他窯系]
  positions: [全器, 器身, 外壁, 內壁, 面, 背, 兩側, 兩端, 首, 尾, 蓋, 蓋（外）, 蓋（內）, 口, 口（外）, 口（內）, 頸,
    肩, 把, 執, 耳, 提梁, 流, 腹, 腹外壁, 腹內壁, 底, 底（內）, 底（外）, 脛, 足, 足（內）, 足（外）, 座,
    稜脊（中脊）, 唇, 挺, 甬, 篆, 鉦, 罩（套）, 門, 屜, 柱, 鉤, 墜, 扇骨, 器緣, 鈕, 柄, 脰, 腰, 銎, 援, 胡, 欄, 內,
    格, 臂, 莖, 骹, 孔, 外圈, 內圈, 射頸, 框, 其他]
  dimension_types: [高, 長, 寬, 厚, 徑, 深, 重量, 寬厚指數]
  units: [公分, 公克]
  categories: [骨器, 牙角蚌器, 木竹器, 漆器, 銅器, 鐵器, 金銀器, 琺瑯器, 玉器, 石器, 陶器, 瓷器, 玻璃器, 織品, 其他]
  functions: [盛裝器, 食器, 飲器, 水器, 雜器, 服飾、佩飾, 耳飾, 手飾, 成扇, 家具, 照明器, 香具, 擺設, 花器, 工具,
    建材, 車馬器, 舟船, 文具、文玩, 文房四寶, 印璽, 書, 畫, 樂器, 法器, 明器, 禮器, 量器, 貨幣, 兵器, 功能不明,
    其他功能]
  inscription_positions: [全器, 器身, 外壁, 內壁, 面, 背, 兩側, 兩端, 首, 尾, 蓋, 蓋（外）, 蓋（內）, 口, 口（外）,
    口（內）, 頸, 肩, 把, 執, 耳, 提梁, 流, 腹, 腹（外）, 腹（內）, 底, 底（內）, 底（外）, 脛, 足, 足（內）,
    足（外）, 座, 稜脊（中脊）, 唇, 挺, 甬, 篆, 鉦, 罩（套）, 門, 屜, 柱, 鉤, 墜, 扇骨, 器緣, 鈕, 柄, 脰, 腰, 銎, 援,
    胡, 欄, 內, 格, 臂, 莖, 骹, 孔, 外圈, 內圈, 射頸, 框, 其他]
  inscription_types: [年號款, 齋堂款, 廠記, 人名款, 花押, 數字, 器用款, 圖樣, 紀事, 紀年, 其他識文種類]
  languages: [漢字, 八思巴文, 滿文, 藏文, 梵文, 西洋文字, 阿拉伯文, 其他語文]
  scripts: [篆書, 鳥蟲書, 隸書, 行草書, 楷書, 其他書體]
  inscription_techniques:
    刻款: [刀刻, 針刻, 其他]
    鑄款: [陰文, 陽文, 其他]
    寫款: [青花書, 墨書, 朱漆, 描紅, 藍料, 赭料琺瑯彩, 金書, 漆, 琺瑯彩, 玻璃料, 其他]
    鑲嵌: [金, 銀, 銅, 掐絲琺瑯, 螺鈿, 珠寶, 玉材, 其他]
  answers: [是, 否]
  image_sources: [4X5正片, 120正片, 135正片, X光片, 拓片, 360度旋轉照, 線繪圖, 視訊, 音訊, 動畫, 3D影像, 其他媒體形式]
  image_types: [全器, 局部, 款識, 識文]
  image_positions: [全器, 器身, 外壁, 內壁, 面, 背, 兩側, 兩端, 首, 尾, 蓋（外）, 蓋（內）, 口（外）, 口（內）, 頸,
    肩, 把, 執, 耳, 提梁, 流, 腹, 底, 脛, 足, 足內, 足外, 座, 稜脊（中脊）, 唇, 挺, 甬, 篆, 鉦, 罩（套）, 門, 屜, 柱,
    鉤, 墜, 扇骨, 器緣, 鈕, 柄, 脰, 腰, 銎, 援, 胡, 欄, 格, 臂, 莖, 骹, 孔, 外圈, 內圈, 射頸, 框, 附件, 其他]
  preferences: [優先顯示, 不優先顯示]
  access: [開放, 不開放]
  material_types: &material_types [質材, 胎質, 釉色, 硬度, 色澤, 成份]
  shape_types: &shape_types [全器形制, 局部形制]
  casting_types: &casting_types [足孔, 加強筋, 墊片, 範線, 鑄接]
  wear_types: &wear_types [使用痕跡, 遺存]
  material_techniques: &material_techniques [絞胎, 拼接, 銅口, 露胎, 雕刻, 立雕, 巧雕, 模製, 夾紵, 切割, 線切割,
    片切割, 砣具切割, 鑽孔, 單面管鑽, 雙面管對鑽, 單面桯鑽, 雙面桯鑽, 單面隧孔, 象鼻鑽孔, 線鎪孔, 打磨, 細磨, 粗磨,
    極細磨, 琢磨, 套料, 鑄造, 焊接, 鉚釘, 打製, 其他形制技法, 暗花, 指繪, 火繪, 筆繪（書）, 泥線, 鏤空, 透花,
    單層鏤空, 雙層鏤空, 多層鏤空, 透空填釉, 印花, 堆塑, 拍印, 淋釉, 錐拱（堆花）, 化妝泥, 貼花, 灑彩, 剪紙圖樣,
    結晶斑, 木葉, 開片, 堆釉, 留青, 薄地, 竹黃, 鑲嵌, 淺浮雕, 高浮雕, 開光, 陰線刻（陰紋）, 劃花, 刻花, 大斜刀,
    圓凹雕, 凸弦紋, 織繡, 繡花, 緙絲, 壓金（灑線繡）, 打子繡（結子繡）, 套針, 亂針繡, 高繡, 平針繡, 鎖繡, 縷織, 編盤,
    內填, 填充, 填漆, 掐絲, 犀皮, 貼片, 點翠, 纍絲, 起花, 雕漆, 剔紅, 剔彩, 剔黑, 剔黃, 剔犀, 雕漆款彩, 蒔繪, 戧金,
    鍍金, 合金, 鍍銀, 鎏金, 灑金, 泥金（漱金）, 填金（色）, 其他紋飾技法]
  shape_techniques: &shape_techniques [絞胎, 拼接, 銅口, 露胎, 雕刻, 立雕, 巧雕, 模製, 夾紵, 切割, 線切割, 片切割,
    砣具切割, 鑽孔, 單面管鑽, 雙面管對鑽, 單面桯鑽, 雙面桯鑽, 單面隧孔, 象鼻鑽孔, 線鎪孔, 打磨, 細磨, 粗磨, 極細磨,
    琢磨, 套料, 鑄造, 焊接, 鉚釘, 打製, 其他形制技法]
  decoration_techniques: &decoration_techniques [暗花, 指繪, 火繪, 筆繪（書）, 泥線, 鏤空, 透花, 單層鏤空, 雙層鏤空,
    多層鏤空, 透空填釉, 絞胎, 印花, 堆塑, 拍印, 淋釉, 錐拱（堆花）, 拼接, 化妝泥, 貼花, 灑彩, 剪紙圖樣, 結晶斑, 木葉,
    開片, 堆釉, 留青, 薄地, 竹黃, 鑲嵌, 淺浮雕, 高浮雕, 開光, 雕刻, 陰線刻（陰紋）, 劃花, 刻花, 大斜刀, 圓凹雕,
    凸弦紋, 織繡, 繡花, 緙絲, 壓金（灑線繡）, 打子繡（結子繡）, 套針, 亂針繡, 高繡, 平針繡, 鎖繡, 縷織, 編盤, 內填,
    填充, 填漆, 掐絲, 犀皮, 貼片, 點翠, 纍絲, 起花, 雕漆, 剔紅, 剔彩, 剔黑, 剔黃, 剔犀, 雕漆款彩, 蒔繪, 戧金, 鍍金,
    合金, 鍍銀, 鎏金, 灑金, 泥金（漱金）, 填金（色）, 其他紋飾技法]
  descriptions:
    質材:
      動物:
        貝: [硨磲, 蚌殼]
        牙: [象牙, 野豬牙]
        甲: [玳瑁]
        骨: [染骨]
        角: [犀角, 牛角, 鹿角]
        皮: []
        毛: [貂皮]
        羽: []
      植物:
        木: [沉香木, 伽楠木, 紫檀木, 黃楊木, 樺木, 紅木, 檀香木, 藤]
        竹: []
        漆: []
        果實: [葫蘆, 椰殼, 椰子]
        果核: [橄欖核, 桃核, 核桃核]
        紙: [粉紙, 蠟箋紙, 藏經紙]
        香: []
        墨: []
      礦物:
        金屬: [金, 銀, 銅, 青銅, 黃銅, 鐵, 錫, 合金, 鍍金, 鍍銀, 其他金屬]
        玉石珠寶: [輝石玉, 角閃玉, 玉石, 蛇紋石, 松花石, 端石, 歙石, 大理石, 壽山石, 青田石, 昌化石（雞血）, 礦綠石,
          楚石, 房山石, 洮河石, 雘村石, 化石, 紅色寶石, 藍色寶石, 石英, 水晶, 紫晶, 茶晶, 玫瑰水晶（芙蓉石）, 髮晶,
          瑪瑙, 碧玉, 玉髓, 碧璽, 珍珠, 彩米珠, 白米珠, 珊瑚, 琥珀, 蜜蠟, 金珀, 青金石, 松綠石, 鑽石, 祖母綠, 貓眼石,
          孔雀石, 尖晶石, 石榴子石, 硃砂]
        陶瓷: []
        玻璃: [單色玻璃, 套色玻璃, 金星玻璃, 其他玻璃]
      其他質材: []
      質材不明: []
    胎質: [金屬, 金, 銀, 銅, 鐵, 合金, 其他金屬胎, 木, 竹, 玻璃, 陶瓷, 夾紵, 胎質不詳]
    釉色: [單色釉, 青釉, 白釉, 透明釉, 紫金釉, 黑（烏金）釉, 銅紅釉, 鈞釉, 爐鈞釉, 汝釉, 官釉, 哥釉, 黃釉, 霽青釉,
      孔雀藍, 湖綠，松石釉, 仿銅, 仿漆, 仿竹, 仿木, 仿琺瑯, 青瓷鐵斑, 青瓷銅斑, 綠釉, 紫釉, 紅釉, 藍釉, 茶葉末,
      其他單色釉, 釉下彩繪, 青花, 褐彩, 釉裡紅, 青花釉裡紅, 釉下三彩, 護胎汁, 墨彩, 青花加彩, 其他釉下彩繪, 彩瓷,
      鬥彩, 五彩, 粉彩, 唐三彩, 描紅, 描金, 描銀, 黃綠彩, 綠彩, 黃彩, 紅黃彩, 綠褐彩, 霽青白花, 法花, 花釉, 黃紫彩,
      素三彩, 紅料, 藍料, 夾彩, 琺瑯彩, 紅地琺瑯彩, 藍地琺瑯彩, 紫地琺瑯彩, 粉紅地琺瑯彩, 白地琺瑯彩, 洋紅地琺瑯彩,
      綠地琺瑯彩, 黑地琺瑯彩, 粉青地琺瑯彩, 赭墨, 金地琺瑯彩, 其他彩瓷]
    全器形制:
      人物:
        人物式: [高人文士隱, 仕女, 孩童, 武夫, 仙人, 三星, 八仙, 觀音, 彌勒佛, 其他人物]
      動物:
        走獸式: [牛形, 虎形, 馬形, 羊形, 猴形, 鹿形, 象形, 獅形, 鼠形, 犬形, 豬形, 蝠形, 龍形, 麒麟形, 螭形, 鳳形,
          其他動物式]
        昆蟲式: [蟬形, 蝴蝶形, 蜻蜓形, 其他昆蟲式]
        飛禽式: [蝠形, 鳳形, 孔雀形, 鶴形, 鴛鴦形, 鷹形, 其他鳥式]
        水族式: [魚形, 龜形, 螃蟹形, 蛙蟾蜍形, 其他水生動物式]
      植物:
        草木式: [松式, 竹（節葉）式, 竹根式, 樹根式, 靈芝形, 其他植物式]
        花式: [海棠形式, 蓮瓣形式, 葵花形式, 菱花形式, 五瓣花式, 六瓣花式, 八瓣花式, 四瓣花式, 菊花形式, 花蕾式,
          其他花式]
        葉式: [荷葉式, 其他葉式]
        蔬果式: [蔬菜形, 蒜頭式, 瓠形, 葫（蒲）蘆形, 苦瓜, 茄, 石榴, 萊菔, 桃, 腰果, 橄欖形, 柿子形, 蘋果形, 瓜式,
          佛手式, 玉蜀黍形, 棗式, 葡萄式, 菱角式, 其他蔬果式]
      景觀:
        風景式: [火焰狀, 湖石, 山水, 其他風景式]
        建築式: [山水造型, 亭台樓閣, 塔, 城垛, 喇嘛塔式, 其他建築式]
        舟車式: [龍舟, 帆船, 船屋, 其他舟車式]
      文字:
        文字式: [壽字形, 萬字型（卍）, 喜雙喜字型, 春字形, 工字形, 日字形, H形, 其他文字形]
      幾何:
        平面: [三角形, 弓形, 帶狀, 弧形, 扇形, 圓形, 環形, 半圓形, 橢圓形, 片形, 長條形, 正方形, 長方形, 六方形,
          八方形, 多邊形, 菱形, 梯形, 不規則形, 其他形制]
        立體: [三角體, 球體, 半圓體, 管形, 十字錐形, 圓錐體, 三角錐體, 四角錐體, 方筒形, 圓筒形, 不規則形, 其他形制]
      其他:
        其他: [手卷式, 冊頁式, 套式]
    局部形制:
      鈕: [鼻鈕, 壇鈕, 瓦鈕, 橋鈕, 橛鈕, 覆斗鈕, 獸鈕, 龜鈕, 錢鈕, 提梁鈕, 竹節鈕, 龍鈕, 拱橋鈕, 半球鈕, 半環鈕,
        尖錐鈕, 連珠鈕, 連峰鈕, 扁圓鈕, 平頂鈕, 圓柱鈕, 笠頂鈕, 菌狀鈕, 桶帽鈕, 傘頂鈕, 圓球鈕, 花式鈕,
        梯形鈕（房頂）, 鳥形鈕, 角端形鈕, 桃形鈕, 圈形鈕, 其他鈕形]
      蓋: [子母口蓋, 梯形蓋, 平頂蓋, 附鈕蓋, 花式蓋, 穹頂蓋, 荷葉式蓋, 博山蓋, 其他蓋形]
      柱: [單柱, 雙柱]
      唇（口沿）: [窄唇, 寬唇, 花式唇, 轉唇（折唇）, 豎邊, 折邊, 卷邊, 其他唇形]
      流: [管形流, 獸形流, 鳥首形流, 彎流, 龍形流, 曲流, 方形流, 其他流形]
      頸: [長頸, 短頸, 其他頸形]
      肩: [豐肩, 斜肩, 階式肩, 圓肩, 平肩, 折肩, 其他肩形]
      耳: [單耳, 雙耳, 立耳, 貫耳, 環耳, 獸耳, 獸首啣環耳, 象首形耳, 板形耳, 雙繫, 四繫, 多繫, 附耳, 鉤形耳, 弓耳,
        魚形耳, 螭形耳, 鳥形耳, 其他耳形]
      腹: [扁腹, 碩腹, 圓腹, 斂腹, 直長腹, 四瓣花式腹, 梨式腹, 垂腹（夸腹）, 長腹, 方腹, 其他腹形]
      足: [圈足, 高圈足, 三足, 四足, 多足, 柱形足, 三角形足, 獸足, 象鼻形足, 回字形足, 雲形板足, 窪足, 其他足形]
      座: [方座, 淺足座, 三足座, 蓮花座, 須彌座, 覆鐘式座, 其他座形]
      執，把，鋬: [獸首鋬, 曲鋬, 龍首鋬, 彎把, 環把, 其他執形，把形，鋬形]
      提梁: [鍊形提梁, 獸形提梁, 繩索形提梁, 其他梁形]
      壁: [深壁, 淺壁, 折壁, 直壁, 弧形壁, 斜壁, 其他壁形]
      稜脊: [平整稜脊, 齒狀稜脊, 鉤狀稜脊, 其他脊形]
      墜: [其他墜形]
      底: [平底, 圓底, 尖底, 分襠, 隆底, 窪底]
      鍊: []
      門: []
      屜: []
      格: []
      鎖: []
      穿（孔）: []
      鉤: []
      旒: []
      縧: []
      輪: []
      其他局部形制: []
  motifs: &motifs
    人物:
      宮廷人物: [帝王, 聖賢, 后妃, 官員（臣）, 仕女]
      文人雅士: [高士、文士、隱士, 仕女, 孩童, 侍從]
      市井小民: [高士、文士、隱士, 仕女, 孩童, 侍從, 武人, 農夫, 漁夫, 樵夫]
      番邦異族: []
      佛道人物: [佛, 彌勒佛, 菩薩, 觀音, 羅漢, 天王, 飛天, 伎樂, 力士, 達摩, 羽人, 僧（和尚、尼姑）, 供養人, 居士,
        護法, 天女, 龍王, 鍾馗, 劉海蟾, 漢鍾離, 張果老, 韓湘子, 李鐵拐, 曹國舅, 呂洞賓, 藍采和, 何仙姑,
        道（道士、道姑）, 福、祿、壽星, 和合二仙, 東王公、西王母]
      非具像人物: [人頭鳥身]
      西洋人物: []
    動物:
      走獸: [象、象寶、白象, 熊, 豹, 貓, 松鼠, 鴨, 蛙, 異獸, 麒麟, 辟邪, 其他走獸]
      飛禽: [綬帶鳥, 夔鳳, 蝠, 孔雀, 喜鵲, 鸚鵡, 鶴, 鷹, 鵪鶉, 鴛鴦, 雁, 鳧鵝, 黃鸝, 燕]
      昆蟲: [蝴蝶, 蟬, 蠶, 蜻蜓, 蜂, 蚱蜢, 螽斯, 螳螂, 蜘蛛, 其他昆蟲]
      水族: [魚, 蝦, 蟹, 龜, 蝌蚪, 海（水）怪, 其他水族]
      獸面紋: []
      人面紋: [神人面紋]
      龍紋: [拐子龍, 其他龍紋]
      鳳紋: [夔鳳, 鳳, 其他鳳紋]
    植物:
      草木: [松, 竹, 梧桐, 靈芝, 萬年青, 芭蕉, 桂, 柳, 楓, 柏, 蘆葦, 藻, 枯木, 其他草木]
      花卉: [蓮塘, 番蓮紋, 花瓣紋, 蓮瓣紋, 四瓣花紋, 寶相花紋, 四季花卉, 團花卉, 一把蓮, 蓮（荷）, 藤蘿，藤蔓,
        牡丹，芍藥, 月季，玫瑰, 天竹（小紅果）, 牽牛花, 菊, 茶花, 芙蓉, 水仙, 海棠, 玉蘭, 百合, 桃，杏, 葵花, 石竹,
        雞冠花, 梅, 冰梅, 萱草, 蘭, 忍冬, 刺梅, 繡球花, 虞美人，罌粟, 鳶尾（燕子花）, 石斛蘭, 轉枝花卉, 茉莉,
        海石榴花, 桔梗, 櫻花, 其他花卉]
      蔬果: [桃實, 石榴, 佛手（香櫞）, 葫蘆, 葡萄, 荔枝, 枇杷, 蘋果, 苦瓜, 蓮蓬, 櫻桃, 柿, 豆莢, 瓜瓞, 稻穗, 茄子,
        橘子, 棗, 荸薺, 菱角, 桑椹, 其他瓜果]
      五穀: [稻, 麥, 玉米, 稷, 小米, 高粱]
    景觀:
      山水: [中國山水風景, 西洋山水風景, 湖石, 池塘, 庭園]
      舟車: [漁船, 帆船, 龍舟, 其他舟車]
      建築: [宮殿, 庭園, 塔, 橋, 城郭, 其他建築舟車]
    器用:
      道佛器用: [八卦, 金剛杵, 宮燈, 聚寶盆, 如意, 元寶, 戟, 冠, 暗八仙（全）, 魚鼓, 寶劍, 花籃, 扇子, 陰陽版, 笛,
        法輪, 法螺，輪寶，金輪, 寶傘, 白蓋, 寶瓶, 盤長, 七珍（輪王七寶）, 七珍（全）, 八寶（八吉祥）八瑞, 八寶（全）,
        寶珠（如意珠）, 主藏臣寶（財臣）]
      其他器用: [古錢紋, 古錢紋錦地, 方勝, 磬, 笙, 屏, 盆, 香爐, 鼎, 燈籠, 珊瑚, 琴棋書畫, 犀角, 寶光（背光）]
    文字:
      文字: [漢字, 藏文, 梵文, 滿文, 阿拉伯文、波斯文, 八思巴文, 西洋文字]
      數字: [羅馬數字, 阿拉伯數字]
      符號: [八卦, 萬字，卍]
    幾何:
      線紋: [弦紋, 米字紋, 十字形紋, 井形, V字形紋, 直楞紋]
      點狀紋: [乳丁紋, 綯紋, 穀紋, 蒲紋, 粟紋, 蓮珠紋, 連球]
      角形紋: [六角形紋（龜背）, 三角紋, 三角鉤連紋, 五角形, 菱形, 方格紋, 菱格, 細線三角紋, 粗線三角紋, 十字折角,
        菱格珠點, 瓜絑, 方形紋]
      圓形紋: [圓形紋, 同心圓, 渦旋形, 圓泡, 圓渦紋（冏紋）]
      曲線紋: [S形紋, 折帶紋, 綬帶紋, 包袱紋, 繩紋, 桃形鉤連紋, 水波紋]
      火形: [火焰, 四灸紋]
      雲紋: [雲紋, 如意雲紋, 三角雲雷紋, 捲雲紋, 其他雲紋]
      雷紋: [狹義雷紋, 回紋, 目雷紋, 單眼雷紋, 其他雷紋]
      環帶紋（圈帶）: [重環紋, 鱗紋, 環帶紋（圈帶）, 寬帶紋]
      其他幾何紋: [編織紋, 瓦紋, 貝紋, 規矩紋, 駔紋, 瓔珞紋, 如意鉤連, 冰片紋, 山字形, 其他幾何紋]
    特定紋樣:
      黼黻十二章: [日, 月, 星, 山, 華蟲, 宗彝, 藻, 火, 粉米, 黻, 黼]
      錦地: [天水地紋錦地, 天文錦地, 地紋錦地, 水紋錦地, 繁花錦地, 團花錦地, 萬字不斷錦, 纏枝花卉錦, 朵花錦地,
        萬字錦地, 雷（回）紋錦地, 羽翅錦地, 海水江牙, 花蕊錦地, 雲紋錦地, 古錢紋錦地, 卷草錦地, 其他錦地]
  kinds:
    質材: *material_types
    形制: *shape_types
    紋飾: *motifs
    鑄造痕跡: *casting_types
    使用痕跡與遺存: *wear_types
  techniques:
    質材: *material_techniques
    形制: *shape_techniques
    紋飾: *decoration_techniques
  reigns:
    夏: []
    商: []
    西周: [文王, 武王, 成王, 康王, 昭王, 穆王, 恭王, 懿王, 孝王, 夷王, 厲王, 宣王, 幽王]
    春秋: []
    戰國: []
    秦: [莊襄王, 始皇帝, 二世皇帝（胡亥）, 三世皇帝（子嬰）]
    西漢:
      高祖: []
      惠帝: []
      少帝恭: []
      少帝弘: []
      文帝: [後元]
      景帝: [前元, 中元, 後元]
      武帝: [建元, 元光, 元朔, 元狩, 元鼎, 元封, 太初, 天漢, 太始, 征和, 後元]
      昭帝: [始元, 元鳳, 元平]
      宣帝: [本始, 地節, 元康, 神爵, 五鳳, 甘露, 黃龍]
      元帝: [初元, 永光, 建昭, 竟寧]
      成帝: [建始, 河平, 陽朔, 鴻嘉, 永始, 元延, 綏和]
      哀帝: [建平, 太初元將, 元壽]
      平帝: [元始]
      孺子嬰: [居攝, 初始]
    新:
      王莽: [始建國, 天鳳, 地皇]
    東漢:
      光武帝: [建武, 中元]
      明帝: [永平]
      章帝: [建初, 元和, 章和]
      和帝: [永元, 元興]
      殤帝: [延平]
      安帝: [永初, 元初, 永寧, 建光, 延光]
      少帝: []
      順帝: [永建, 陽嘉, 永和, 漢安, 建康]
      沖帝: [永嘉]
      質帝: [本初]
      桓帝: [建和, 和平, 元嘉, 永興, 永壽, 延熹, 永康]
      靈帝: [建寧, 熹平, 光和, 中平]
      少帝辯: [光熹, 昭寧]
      獻帝: [永漢, 中平, 初平, 興平, 建安, 延康]
    魏:
      文帝: [黃初]
      明帝: [太和, 青龍, 景初]
      齊王芳: [正始, 嘉平]
      高貴鄉公髦: [正元, 甘露]
      元帝: [景元, 咸熙]
    蜀:
      昭烈帝: [章武]
      後主禪: [建興, 延熙, 景耀, 炎興]
    吳:
      大帝: [黃武, 黃龍, 嘉禾, 赤烏, 太元, 神鳳]
      孫亮（廢帝）: [建興, 五鳳, 太平]
      景帝: [永安]
      烏程公皓: [元興, 甘露, 寶鼎, 建衡, 鳳凰, 天冊, 天璽, 天紀]
    西晉:
      武帝: [泰始, 咸寧, 太康, 太熙]
      惠帝: [永熙, 永平, 元康, 永康, 永寧, 太安, 永安, 建武, 永興, 光熙]
      懷帝: [永嘉]
      愍帝: [建興]
    東晉:
      元帝: [建武, 太興, 永昌]
      明帝: [太寧]
      成帝: [咸和, 咸康]
      康帝: [建元]
      穆帝: [永和, 昇平]
      哀帝: [隆和, 興寧]
      海西公奕: [太和]
      簡文帝: [咸安]
      孝武帝: [寧康, 太元]
      安帝: [隆安, 元興, 義熙]
      恭帝: [元熙]
    南朝宋:
      武帝: [永初]
      少帝: [景平]
      文帝: [元嘉]
      孝武帝: [孝建, 大明]
      前廢帝: [永光, 景和]
      明帝: [泰始, 泰豫]
      後廢帝: [元徽]
      順帝: [昇明]
    南朝齊:
      高帝: [建元]
      武帝: [永明]
      鬱林王: [隆昌]
      海陵王: [延興]
      明帝: [建武, 永泰]
      東昏侯: [永元]
      和帝: [中興]
    南朝梁:
      武帝: [天監, 普通, 大通, 中大通, 大同, 中大同, 太清]
      簡文帝: [大寶]
      豫章王: [天正]
      元帝: [承聖]
      貞陽侯: [天成]
      敬帝: [紹泰, 太平]
    南朝陳:
      武帝: [永定]
      文帝: [天嘉, 天康]
      廢帝: [光大]
      宣帝: [太建]
      後主: [至德, 禎明]
    北朝魏:
      道武帝: [登國, 皇始, 天興, 天賜]
      明元帝: [永興, 神瑞, 泰常]
      太武帝: [始光, 神䴥, 延和, 太延, 太平真君, 正平]
      南安王: [承平]
      文成帝: [興安, 興光, 太安, 和平]
      獻文帝: [天安, 皇興]
      孝文帝: [延興, 承明, 太和]
      宣武帝: [景明, 正始, 永平, 延昌]
      孝明帝: [熙平, 神龜, 正光, 孝昌, 武泰]
      孝莊帝: [建義, 永安]
      長廣王: [建明]
      節閔帝: [普泰]
      廢帝: [中興]
      孝武帝: [太昌, 永興, 永熙]
    北朝東魏:
      孝靜帝: [天平, 元象, 興和, 武定]
    北朝西魏:
      文帝: [大統]
      廢帝: []
      恭帝: []
    北朝齊:
      文宣帝: [天保]
      廢帝: [乾明]
      孝昭帝: [皇建]
      武成帝: [太寧, 河清]
      後主: [天統, 武平, 隆化]
      幼主: [承光]
    北朝周:
      孝閔帝: []
      明帝: [武成]
      武帝: [保定, 天和, 建德, 宣政]
      宣帝: [大成]
      靜帝: [大象, 大定]
    隋朝:
      文帝: [開皇, 仁壽]
      煬帝: [大業]
      恭帝侑: [義寧]
      恭帝侗: [皇泰]
    唐朝:
      高祖: [武德]
      太宗: [貞觀]
      高宗: [永徽, 顯慶, 龍朔, 麟德, 乾封, 總章, 咸亨, 上元, 儀鳳, 調露, 永隆, 開耀, 永淳, 弘道]
      中宗: [嗣聖, 神龍, 景龍]
      則天武后: [光宅, 垂拱, 永昌, 載初, 天授, 如意, 長壽, 延載, 證聖, 天冊萬歲, 萬歲登封, 萬歲通天, 神功, 聖曆, 久視,
        大足, 長安]
      殤帝: [唐隆]
      睿宗: [文明, 景雲, 太極, 延和]
      玄宗: [先天, 開元, 天寶]
      肅宗: [至德, 乾元, 上元, 寶應]
      代宗: [廣德, 永泰, 大曆]
      德宗: [建中, 興元, 貞元]
      順宗: [永貞]
      憲宗: [元和]
      穆宗: [長慶]
      敬宗: [寶曆]
      文宗: [大和, 開成]
      武宗: [會昌]
      宣宗: [大中]
      懿宗: [咸通]
      僖宗: [乾符, 廣明, 中和, 光啟, 文德]
      昭宗: [龍紀, 大順, 景福, 乾寧, 光化, 天復, 天祐]
      哀帝: [天祐]
    後梁:
      太祖: [開平, 乾化]
      末帝: [貞明, 龍德]
    後唐:
      莊宗: [同光]
      明宗: [天成, 長興]
      閔帝: [應順]
      廢帝: [清泰]
    後晉:
      高祖: [天福]
      出帝: [開運]
    後漢:
      高祖: [天福, 乾祐]
      隱帝: [乾祐]
    後周:
      太祖: [廣順, 顯德]
      世宗: [顯德]
      恭帝: [顯德]
    北宋:
      太祖: [建隆, 乾德, 開寶]
      太宗: [太平興國, 雍熙, 端拱, 淳化, 至道]
      真宗: [咸平, 景德, 大中祥符, 天禧, 乾興]
      仁宗: [天聖, 明道, 景祐, 寶元, 康定, 慶曆, 皇祐, 至和, 嘉祐]
      英宗: [治平]
      神宗: [熙寧, 元豐]
      哲宗: [元祐, 紹聖, 元符]
      徽宗: [建中靖國, 崇寧, 大觀, 政和, 重和, 宣和]
      欽宗: [靖康]
    南宋:
      高宗: [建炎, 紹興]
      孝宗: [隆興, 乾道, 淳熙]
      光宗: [紹熙]
      寧宗: [慶元, 嘉泰, 開禧, 嘉定]
      理宗: [寶慶, 紹定, 端平, 嘉熙, 淳祐, 寶祐, 開慶, 景定]
      度宗: [咸淳]
      恭宗: [德祐]
      端宗: [景炎]
      帝昺: [祥興]
    遼:
      太祖: [神冊, 天贊, 天顯]
      太宗: [天顯, 會同, 大同]
      世宗: [天祿]
      穆宗: [應曆]
      景宗: [保寧, 乾亨]
      聖宗: [統和, 開泰, 太平]
      興宗: [景福, 重熙]
      道宗: [清寧, 咸雍, 大康, 大安, 壽昌, 壽隆]
      天祚帝: [乾統, 天慶, 保大]
    金:
      太祖: [收國, 天輔]
      太宗: [天會]
      熙宗: [天眷, 皇統]
      海陵王: [天德, 貞元, 正隆]
      世宗: [大定]
      章宗: [明昌, 承安, 泰和]
      衛紹王: [大安, 崇慶, 至寧]
      宣宗: [貞祐, 興定, 元光]
      哀宗: [正大, 開興, 天興]
      末帝: []
    元朝:
      太祖: []
      太宗: []
      太宗后列哥那: []
      定宗: []
      定宗后海迷失: []
      憲宗: []
      世祖: [中統, 至元]
      成宗: [元貞, 大德]
      武宗: [至大]
      仁宗: [皇慶, 延祐]
      英宗: [至治]
      泰定帝: [泰定, 致和]
      天順帝: [天順]
      文宗: [天曆, 至順]
      明宗: [天曆]
      順帝: [元統, 至元, 至正]
    明朝:
      太祖: [洪武]
      惠帝: [建文]
      成祖: [永樂]
      仁宗: [洪熙]
      宣宗: [宣德]
      英宗: [正統, 天順]
      景帝: [景泰]
      英宗（重祚）: [天順]
      憲宗: [成化]
      孝宗: [弘治]
      武宗: [正德]
      世宗: [嘉靖]
      穆宗: [隆慶]
      神宗: [萬曆]
      光宗: [泰昌]
      熹宗: [天啟]
      毅宗: [崇禎]
    南明:
      福王: [弘光]
      唐王: [隆武, 紹武]
      桂王: [永曆]
    清朝:
      太祖: [天命]
      太宗: [天聰, 崇德]
      世祖: [順治]
      聖祖: [康熙]
      世宗: [雍正]
      高宗: [乾隆]
      仁宗: [嘉慶]
      宣宗: [道光]
      文宗: [咸豐]
      穆宗: [同治]
      德宗: [光緒]
      宣統帝: [宣統]
    中華民國: []
    時代不詳: []
    其他:
      其他: [其他]
