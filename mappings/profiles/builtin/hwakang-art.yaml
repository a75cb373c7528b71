name: hwakang-art
zh: 中國文化大學華岡博物館書畫
en: Hwa Kang Museum, Chinese Culture University, painting and calligraphy
note: >-
  From the museum's metadata requirements of 2005. Most ticks of 11.3 are lost: those that remain are kept, and the
  other search flags are our choice. No list has the code 其他(自填); it is open instead.
key: identifier.number

anchors:
  - &brief {visibility: public, for_public: [keyword, advanced, brief, detail], for_staff: [keyword, advanced, brief, detail]}
  - &listed {visibility: public, for_public: [keyword, advanced, detail], for_staff: [keyword, advanced, brief, detail]}
  - &searched {visibility: public, for_public: [keyword, advanced, detail], for_staff: [keyword, advanced, detail]}
  - &worded {visibility: public, for_public: [keyword, detail], for_staff: [keyword, detail]}
  - &shown {visibility: public, for_public: [detail], for_staff: [detail]}
  - &staff {visibility: staff, for_staff: [keyword, advanced, detail]}
  - &staff_shown {visibility: staff, for_staff: [detail]}
  - &component
    id: component
    media: part
    zh: 組件編號
    en: Component Number
    size: 15
    formats: ['[0-9]{8}-[0-9]{4}', '[0-9]{8}a-?[0-9]{4}']
    hint: the work's number and four digits, like 03011097-0001 or, for a deposit, 01001126a0001
    help: {zh: 只涉及一組作品中的某一件時才填。, en: Fill in only where this concerns one piece of a set.}
  - &period {zh: 起訖日期，如 2002/02/18—2002/09/23；也可只填一天。, en: "First and last day, like 2002/02/18—2002/09/23, or one day."}
  - &centimetres {zh: 縱×橫或直徑，連同單位，如 39×30 CM。, en: "Height × width, or the diameter, with the unit, like 39×30 CM."}
  - &everything [identifier, category, level, component_count, title, creator, creation, physical, content, acquisition,
                 condition, treatment, movement, valuation, exhibition, reference, image, cataloguing, repository, copyright]
  - &ink [白描, 工筆, 寫意, 界畫, 沒骨, 雙鉤, 指畫, 無皴, 皴法]
  - &script [楷書, 行書, 隸書, 草書(章草), 草書(行草), 草書(狂草), 篆書, 行楷, 鳥蟲書, 甲骨, 金文]
  - &watercolour [乾畫法, 濕畫法, 鑲嵌法, 縫合法]
  - &oil [厚塗, 平塗, 渲染, 潑濺, 塑造]
  - &print [凹版, 凸版, 平版, 網版, 孔版, 複合版]

fields:
  - id: identifier
    zh: 識別號碼
    en: Identifier Number
    aliases: [Identifier]
    fields:
      - <<: *brief
        id: number
        zh: 統一編號
        en: Repository Number
        size: 9
        required: true
        unique: true
        digits: 8
        formats: ['[0-9]{8}', '[0-9]{8}a', '[1-9][0-9]{6}']
        hint: eight digits, like 03020065, or eight digits and an a for a deposit, like 01001126a
        help:
          zh: 由分類號改寫，斜線前後各四位：3.02/65 是 03020065。託管品末尾加 a。
          en: Four digits for each half of the Accession Number, so 3.02/65 is 03020065. A deposit ends in a.
        note: Two formats are those of 11.1. The third is a number whose one leading zero a spreadsheet has dropped.
      - id: original
        zh: 原始登錄號
        en: Original Number
        fields:
          - {<<: *staff, id: serial, zh: 流水號, en: Serial Number, type: integer, size: 6, digits: 6,
             note: "An inventory number whose public ticks are lost, so for staff."}
          - {<<: *staff, id: entry, zh: 總號, en: Entry Number, size: 20,
             help: {zh: 入藏年／個案號／件號，如 2004/3081/3。, en: "Year of entry, case and item, like 2004/3081/3."},
             note: "For staff, like 流水號. It has no format, since 1992/2338A/2 (section 4) fits none of section 5's three."}
          - {<<: *searched, id: accession, zh: 分類號, en: Accession Number, size: 15, required: true,
             help: {zh: 類號／件號，如 3.02/65 或 1/1126a。, en: "Class and item, like 3.02/65 or 1/1126a."},
             note: "Public, because 統一編號 is the same number."}
  - {<<: *brief, id: category, zh: 類別, en: Type, size: 20, required: true, codes: categories, open: true,
     help: {zh: 先選大類再選細類，如 西畫－水彩；技法的選項隨之改變。, en: "A class and its kind, like 西畫－水彩. It decides which techniques are offered."},
     note: "One field with two levels (section 5). The first level alone will do, as in the example 大忠館."}
  - {<<: *searched, id: level, zh: 編目層級, en: Catalog Level, size: 4, required: true, codes: levels,
     help: {zh: 冊頁、聯屏等整組編為一筆的，選「組件」。, en: Choose 組件 where one record covers an album or a set of scrolls.}}
  - {<<: *shown, id: component_count, zh: 組件數量, en: Quantity of Components, type: integer, size: 4}
  - id: title
    zh: 品名
    en: Object Title
    fields:
      - {<<: *brief, id: main, zh: 主要品名, en: Title, aliases: [中文品名, 品名], size: 80, required: true}
      - {<<: *searched, id: original, zh: 原品名, en: Original Title, size: 80, repeatable: true}
      - {<<: *searched, id: translated, zh: 譯名, en: Other Title, aliases: [英文品名, 其他品名], size: 80, repeatable: true,
         note: "Repeatable, as a title may have translations in several languages (section 5)."}
  - id: creator
    zh: 作者資料
    en: Creator
    required: true
    repeatable: true
    note: Repeatable, because the album of section 4 has two painters.
    fields:
      - {<<: *brief, id: name, zh: 本名, en: Name, aliases: [姓名, 作者資料], size: 20, required: true, authority: people}
      - {<<: *searched, id: variant, zh: 譯名, en: Variant Name, size: 100}
      - {<<: *worded, id: biography, zh: 其他識別資料, en: Identification, type: longtext, repeatable: true,
         help: {zh: 生卒年、字號、籍貫與簡歷。, en: "Years of birth and death, other names, native place and career."}}
  - id: creation
    zh: 創作資訊
    en: Creation
    fields:
      - {<<: *searched, id: place, zh: 創作地點, en: Creating Place, size: 40, authority: places}
      - id: date
        zh: 創作時間
        en: Creating Date
        display: {text: {first: ["{western}[（{chinese}）]", "{chinese}"]}}
        fields:
          - {<<: *brief, id: western, zh: 西曆, en: Christian Era, type: date, size: 10,
             help: {zh: 年／月／日，知道多少填多少，如 1955/10。, en: "Year, month and day, as far as known, like 1955/10."}}
          - {<<: *searched, id: chinese, zh: 中曆, en: Chinese Calendar, size: 40,
             note: "Text, since the example 乙未十月 names no one year. It dates the work only where 西曆 is empty."}
  - id: physical
    zh: 作品形式
    en: Physical Description
    repeatable: true
    fields:
      - {<<: [*component, *worded], repeatable: true}
      - {<<: *shown, id: edition, zh: 版次, en: Edition-Number, aliases: [Edition Number], size: 20,
         help: {zh: 版畫的張次與總印數，如 983/1000。, en: "A print's number and the size of its edition, like 983/1000."}}
      - {<<: *listed, id: support, zh: 基底材, en: Medium, size: 20, repeatable: true, codes: supports, open: true,
         note: "Required of single works; see the forms. The table's 竹木 is read as two codes."}
      - {id: size, zh: 畫心尺寸, en: Measurements, aliases: [基本尺寸], size: 30, help: *centimetres,
         visibility: public, for_public: [detail], for_staff: [brief, detail],
         note: "One text with its unit (9.1), which the CDWA Lite crosswalk also takes apart."}
      - {<<: *shown, id: mounted_size, zh: 裝潢尺寸, en: Mounting Size, size: 30, help: *centimetres}
      - {<<: *listed, id: mounting, zh: 裝潢式樣, en: Mounting, size: 20, codes: mountings, open: true}
      - {<<: *searched, id: colour, zh: 色彩, en: Color, aliases: [Colour], size: 10, codes: colours, open: true,
         note: "The start of the list is lost: 設色 is from the examples. 套色(三色) and 蠟染(彩色) are completed by us."}
      - {<<: *searched, id: technique, zh: 技法, en: Skill, aliases: [Technique], size: 40, repeatable: true,
         codes: techniques, depends_on: /category, open: true,
         help: {zh: 繪畫填畫法，書法填書體。, en: "For a painting, its technique; for calligraphy, its script."},
         note: "現代水墨 shares the list of 水墨. Section 10 has none for 素描 or 蠟染, and one oil technique is illegible."}
  - id: content
    zh: 作品內容
    en: Subject
    repeatable: true
    fields:
      - {<<: [*component, *worded]}
      - {<<: *searched, id: name, zh: 組件名稱, en: Component Name, size: 80}
      - {<<: *searched, id: theme, zh: 主題意涵, en: Type, size: 20, repeatable: true, codes: themes, open: true,
         help: {zh: 作品要表達什麼。, en: What the work is about.},
         note: "The list is partly lost: 寫景 is from the examples, and 宗教, 諷刺 and 吉祥 are read from fragments."}
      - {<<: *searched, id: topic, zh: 表現題材, en: Topic, size: 20, repeatable: true, codes: topics, open: true,
         help: {zh: 畫面上畫了什麼。, en: What the work shows.},
         note: "The list is lost; its two codes are from the examples."}
      - {<<: *worded, id: transcription, zh: 釋文, en: Transcription, aliases: [內文], type: longtext, repeatable: true,
         help: {zh: 作品本身的文字；款識與印文填在印記總類。, en: The text of the work itself. Signatures and seals go under Inscriptions.},
         note: "釋文 in sections 9 and 11, 內文 in sections 5 to 7."}
      - {<<: *worded, id: remarks, zh: 說明, en: Remarks, type: longtext, repeatable: true}
      - id: mark
        zh: 印記總類
        en: Inscriptions
        aliases: [印記, 印記種類, Inscription, Inscriptions/Marks, Marks, Seal]
        repeatable: true
        note: Repeatable, because the example 樵逕臨澗圖 has two. Its English name is lost, and is taken from 7.2.
        fields:
          - {<<: *searched, id: type, zh: 類別, en: Type, size: 10, codes: marks, open: true}
          - {<<: *searched, id: script, zh: 書體, en: Script, size: 10, codes: mark_scripts, open: true}
          - {<<: *searched, id: relief, zh: 刻作, en: Relief, size: 10, codes: reliefs, open: true,
             note: "The list is lost: 陰刻(白文) is from the example, and 陽刻(朱文) is its counterpart."}
          - {<<: *searched, id: text, zh: 內文, en: Transcription, aliases: [內容, 釋文], type: longtext}
  - id: acquisition
    zh: 入藏
    en: Acquisition
    note: No public tick remains, so all but 原所有人 is for staff. Three fields are required of single works; see the forms.
    fields:
      - {<<: *staff, id: received, zh: 接收日期, en: Acquisition Date, type: date, size: 10,
         help: {zh: 作品到館的那一天。, en: The day that the work reached the museum.}}
      - {<<: *staff, id: registered, zh: 入藏日期, en: Repository Date, type: date, size: 10,
         help: {zh: 作品取得登錄號的那一天。, en: The day that the work was given its numbers.}}
      - {<<: *staff, id: method, zh: 取得方式, en: Transfer Mode, aliases: [Transfer Date], size: 4, codes: methods, open: true,
         note: "9.1's Transfer Date is a slip (7.2). The list is partly lost: 捐贈 and 託管 are from the examples, 購買 is ours."}
      - {<<: *worded, id: former_owner, zh: 原所有人, en: Original Owner, size: 40,
         help: {zh: 這一欄會公開，只填姓名或單位名稱。, en: "This is published, so give only a name."},
         note: "Public, because 7.3 recommends it for the union catalogue."}
      - {<<: *staff, id: location, zh: 收藏地點, en: Current Location, size: 60,
         help: {zh: 庫房與櫃位。, en: The storeroom and the rack.}, note: "A shelf location, so for staff, though 7.2 and 7.3 map it."}
  - id: condition
    zh: 保存現況
    en: Condition
    repeatable: true
    note: For staff, as no public tick remains. 9.2 marks 組件編號 as required, but both examples leave it empty.
    fields:
      - {<<: [*component, *staff_shown]}
      - {<<: *staff_shown, id: date, zh: 時間, en: Date, type: date, size: 10}
      - {<<: *staff, id: description, zh: 外觀描述, en: Description, size: 100,
         help: {zh: 哪個部位、什麼狀況，如「左下角霉害」。, en: "Which part, and its state, such as mould at the lower left."}}
      - {<<: *staff, id: advice, zh: 建議, en: Suggestion, size: 20, codes: advice, open: true,
         note: "The start of the list is lost; 現況良好 is from the examples."}
  - id: treatment
    zh: 修復紀錄
    en: Conservation/Treatment History
    aliases: [修復記錄]
    repeatable: true
    note: For staff, as no public tick remains.
    fields:
      - {<<: [*component, *staff_shown]}
      - {<<: *staff_shown, id: date, zh: 時間, en: Date, size: 25, help: *period}
      - {<<: *staff, id: agent, zh: 修復者, en: Agent, size: 40}
      - {<<: *staff, id: description, zh: 修復概況, en: Description, type: longtext}
  - id: movement
    zh: 異動紀錄
    en: Administrative History
    aliases: [異動記錄]
    repeatable: true
    note: Loans and transfers are for staff, as no public tick remains.
    fields:
      - {<<: [*component, *staff_shown]}
      - {<<: *staff, id: type, zh: 類別, en: Type, size: 10, codes: movements, open: true}
      - {<<: *staff_shown, id: date, zh: 時間, en: Date, size: 25, help: *period}
      - {<<: *staff, id: description, zh: 說明, en: Description, type: longtext}
  - id: valuation
    zh: 藏品價值
    en: Monetary Value
    aliases: [藏品金額]
    repeatable: true
    note: A valuation, so for staff, though 7.2 and 7.3 map it.
    fields:
      - {<<: *staff_shown, id: date, zh: 時間, en: Date, type: date, size: 10}
      - {<<: *staff_shown, id: amount, zh: 金額, en: Cost, size: 10,
         help: {zh: 換算成新臺幣，如 NT.200000。, en: "In New Taiwan dollars, like NT.200000."}}
  - id: exhibition
    zh: 展覽紀錄
    en: Exhibition History
    aliases: [展覽記錄]
    repeatable: true
    fields:
      - {<<: *searched, id: date, zh: 展覽時間, en: Date, aliases: [展覽期間], size: 25, help: *period,
         note: "Text, since one period in section 6 ends before it starts."}
      - {<<: *searched, id: place, zh: 展覽地點, en: Place, size: 60}
      - {<<: *searched, id: title, zh: 展覽名稱, en: Title, size: 60}
      - {<<: *staff, id: curator, zh: 主要策展者, en: Curator, aliases: [主要策展人], size: 40,
         note: "For staff, because the examples name a member of the museum's staff here."}
      - {<<: *worded, id: text, zh: 說明文, en: Text, type: longtext}
  - id: reference
    zh: 相關文字參考資料
    en: Related Textual References
    aliases: [相關文字]
    repeatable: true
    display: {text: "{citation}[（{type}）]"}
    fields:
      - {<<: *shown, id: type, zh: 類別, en: Type, size: 20, codes: references, open: true}
      - {<<: *worded, id: citation, zh: 參考資料, en: Reference, type: longtext,
         help: {zh: 依序寫作者、年月、篇名、出版品、頁碼。, en: "Author, year and month, title, publication and page, in that order."}}
  - id: image
    zh: 影像圖檔
    en: Image
    repeatable: true
    public_when: {access: 開放}
    note: An image with no 開放限制 is closed.
    fields:
      - {<<: [*component, *shown], size: 25}
      - {<<: *shown, id: type, zh: 圖檔類別, en: Type, size: 20, codes: image_types, open: true}
      - {<<: *shown, id: format, zh: 格式, en: Format, size: 10, codes: image_formats, open: true}
      - {<<: *shown, id: file, media: file, zh: 檔名, en: File Name, size: 20,
         help: {zh: 統一編號或組件編號，再加圖檔序號，如 03011097-0001。, en: "The work's or the piece's number, then the image's, like 03011097-0001."}}
      - {<<: *shown, id: access, zh: 開放限制, en: Image Restriction, size: 6, codes: access,
         help: {zh: 選「開放」才會公開。, en: The public sees this image only if you choose 開放.}}
  - id: cataloguing
    zh: 填表紀錄
    en: Cataloging History
    aliases: [填表記錄]
    note: For staff, though 7.2 and 7.3 map it. Only the latest change and the latest check are kept here (11.2).
    fields:
      - {<<: *staff, id: created_on, zh: 填表時間, en: Cataloging Date, size: 10, required: true, system: created_on}
      - {<<: *staff, id: updated_on, zh: 最後修改日期, en: Modified Date, size: 10, system: updated_on}
      - {<<: *staff, id: created_by, zh: 填表人, en: Cataloger, size: 30, required: true, system: created_by}
      - {<<: *staff, id: reviewed_by, zh: 核對人, en: Verifier, size: 30, system: reviewed_by}
  - {<<: *shown, id: repository, zh: 典藏單位, en: Repository Name, size: 22, required: true, fixed: 中國文化大學華岡博物館}
  - {<<: *shown, id: copyright, zh: 版權, en: Copyright, size: 22, required: true, fixed: 中國文化大學華岡博物館}

forms:
  - {id: set, zh: 組件作品, en: Set of works, when: {level: 組件}, fields: *everything,
     note: "The two sets of section 4 have no 基底材, 入藏日期, 取得方式 or 收藏地點, so a set may leave them empty."}
  - {id: single, zh: 單件作品, en: Single work, fields: *everything,
     required: [physical.support, acquisition.registered, acquisition.method, acquisition.location]}

codes:
  categories:
    水墨: [水墨, 現代水墨]
    書法: [書法, 金石]
    西畫: [油畫, 水彩, 粉畫, 素描, 版畫, 蠟染]
  levels: [單件, 組件]
  supports: [絹, 紙, 宣紙, 棉紙, 竹, 木, 布, 麻布, 帆布, 織物, 複合媒材]
  mountings: [小托, 立軸, 橫披, 對幅, 斗方, 冊頁, 卷軸, 扇面, 鏡片, 聯屏, 框, 裱板]
  colours: [設色, 套色(單色), 套色(雙色), 套色(三色), 套色(手繪), 蠟染(單色), 蠟染(彩色)]
  techniques:
    水墨: *ink
    現代水墨: *ink
    書法: *script
    金石: *script
    水彩: *watercolour
    粉畫: *watercolour
    油畫: *oil
    版畫: *print
  themes: [寫景, 風俗, 事件, 歷史故事, 宗教, 諷刺, 社會現象, 生活記錄, 吉祥]
  topics: [山水, 建築]
  marks: [作者款識, 題跋, 題籤, 鑑藏寶璽, 收傳印記, 簽名, 附紙]
  mark_scripts: [楷書, 行書, 隸書, 草書(章草), 草書(行草), 草書(狂草), 篆書, 行楷, 鳥蟲書, 甲骨, 金文, 肖形]
  reliefs: [陰刻(白文), 陽刻(朱文)]
  methods: [捐贈, 購買, 託管, 交換, 複製]
  advice: [現況良好, 立即修復]
  movements: [提借, 註銷, 移轉]
  references: [館內出版, 中英文研究性論文, 網頁展示說明]
  image_types: [正片, 數位影像]
  image_formats: [4×5, 8×10, 48bit, 32bit]
  access: [開放, 不開放]

maps:
  classes: {現代水墨: 水墨, 金石: 書法, 油畫: 西畫, 水彩: 西畫, 粉畫: 西畫, 素描: 西畫, 版畫: 西畫, 蠟染: 西畫}
  record_types: {單件: item, 組件: set}

crosswalks:
  # The column that 7.3 recommends for the union catalogue.
  oai_dc:
    title: "{title.main}"
    creator: "{creator.name:terms}"
    subject: "{content.topic}"
    description: "{content.remarks}"
    contributor: "{acquisition.former_owner}"
    date: "{creation.date.western}"
    type: "{category}"
    format: "{physical.size}"
    identifier: "{identifier.number}"
    relation: "{reference.citation}"
    rights: "{copyright}"
  cdwalite:
    type: "{category:last}"
    classification: "{category:last:classes}"
    title:
      - {text: "{title.main}", parts: {type: 主要品名}}
      - {text: "{title.original}", parts: {type: 原品名}}
      - {text: "{title.translated}", parts: {type: 譯名}}
    display_creator: {each: creator, text: "{name}[（{variant}）]"}
    creator: {each: creator, text: "{name:terms}", parts: {role: 作者}}
    measurements:
      - {each: physical, text: "[{component} ]畫心：{size}"}
      - {each: physical, text: "[{component} ]裝潢：{mounted_size}"}
    measurement:
      - {each: physical, text: "{size}", parts: {type: 縱×橫, unit: CM, extent: [畫心, "{component}"]}}
      - {each: physical, text: "{mounted_size}", parts: {type: 縱×橫, unit: CM, extent: [裝潢, "{component}"]}}
    materials: {each: physical, join: ["{support}", "{colour}", "{technique}"], separator: 、}
    material:
      - {each: physical, text: "{support}", parts: {type: support, extent: "{component}"}}
      - {each: physical, text: "{technique}", parts: {type: technique, extent: "{component}"}}
    edition: "{physical.edition}"
    date: {each: creation.date, first: ["{western}[（{chinese}）]", "{chinese}"]}
    earliest: ["{creation.date.western}", "{creation.date.chinese}"]
    latest: ["{creation.date.western}", "{creation.date.chinese}"]
    holder: "{repository}"
    identifier:
      - {text: "{identifier.number}", parts: {type: 統一編號}}
      - {text: "{identifier.original.accession}", parts: {type: 分類號}}
    place: "{creation.place}"
    subject:
      - {text: "{content.topic}", parts: {type: description}}
      - {text: "{content.theme}", parts: {type: interpretation}}
    description:
      - "{content.remarks}"
      - {text: "{category}", before: 類別：}
      - {text: "{component_count}", before: 組件數量：}
      - {each: content, text: "[{component} ][{name}]", before: 組件：}
      - {each: physical, text: "{component}", before: 組件：}
      - {text: "{physical.mounting}", before: 裝潢式樣：}
      - {each: creator, text: "{name}：{biography}"}
      - {text: "{acquisition.former_owner}", before: 原所有人：}
      - {each: exhibition, join: ["{title}", "{place}", "{date}", "{text}"], before: 展覽：}
    inscription:
      - "{content.transcription}"
      - each: content.mark
        join: [{join: ["{component}", "{type}", "{script}", "{relief}"], separator: " "}, "{text}"]
        separator: ：
    related: {each: reference, text: "{citation}", parts: {type: {first: ["{type}", 參考資料]}}}
    rights: "{copyright}"
    record_type: "{level:record_types}"
