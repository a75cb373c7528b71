name: opera-costumes
zh: 國立臺灣戲曲學院京劇文物
en: National Taiwan College of Performing Arts, Peking-opera costumes and props
note: From the college's metadata requirements of 2008. The ticks of 11.2 are lost, so the search flags are our choice.
key: number

anchors:
  - &brief {visibility: public, for_public: [keyword, advanced, brief, detail], for_staff: [keyword, advanced, brief, detail]}
  - &searched {visibility: public, for_public: [keyword, advanced, detail], for_staff: [keyword, advanced, detail]}
  - &worded {visibility: public, for_public: [keyword, detail], for_staff: [keyword, detail]}
  - &shown {visibility: public, for_public: [detail], for_staff: [detail]}
  - &staff {visibility: staff, for_staff: [advanced, detail]}
  - &dimension "[{type}：]{value}[{unit}]"
  - &extent "[{extent} ][{area} ]{value}[{unit}]"

fields:
  - id: name
    zh: 文物名稱
    en: Object Name
    aliases: [物件名稱]
    required: true
    repeatable: true
    display: {label: "{type:name_labels}", text: "{text}"}
    fields:
      - {<<: *shown, id: type, zh: 類型, en: Type, aliases: [類別], size: 10, codes: name_types, required: true,
         default: 中文名稱, beside: text, note: "Every example is a 中文名稱, so that is the default."}
      - {<<: *brief, id: text, zh: 名稱, en: Name, aliases: [文物名稱, Object Name], size: 20, required: true,
         help: {zh: 用衣箱管理上慣用的叫法。, en: Use the name that the wardrobe keepers use.}}
  - {<<: *searched, id: level, zh: 編目層級, en: Catalog Level, size: 10, required: true, codes: levels, open: true,
     note: "Section 10 has no table for this list; its codes are from the examples and section 4, so it is open."}
  - {<<: *shown, id: quantity, zh: 文物數量, en: Quantity, type: integer, size: 5,
     help: {zh: 款式、尺寸、用途都相同的共有幾件。, en: "How many are held of the same pattern, size and use."}}
  - {<<: *shown, id: component_count, zh: 文物組件數量, en: Quantity of Components, type: integer, size: 5,
     help: {zh: 所屬的一套共由幾件組成。, en: How many pieces make up its set.}}
  - <<: *brief
    id: number
    zh: 典藏號
    en: Repository Numbers
    aliases: [典藏號(編號), Repository Number]
    size: 20
    required: true
    unique: true
    formats: ['[A-Za-z]{3}-[0-9]{2}-[0-9]{4}_[0-9]{4}']
    hint: three letters, two digits, the month and day, and a serial number, like fir-01-1117_1106
    generate: "{box:box_letters}-{item:position:pad2}-{@month}{@day}_{@serial:pad4}"
    help:
      zh: 可留空：選好管理所屬衣箱與衣箱分類項，系統就會編號。
      en: Leave it empty to have one made. That needs the Type of Costume Box and the Object Type.
    note: "11.1. Only fir and pro are attested; the letters of the other four boxes are ours, in box_letters."
  - {<<: *searched, id: classification, zh: 分類, en: Classification, size: 10, default: 京劇文物}
  - {<<: *searched, id: assortment, zh: 文物類型, en: Assortment, size: 20, codes: assortments, open: true,
     note: "Open, because the examples have 配件 and 道具, which the table lacks."}
  - {<<: *brief, id: box, zh: 管理所屬衣箱, en: Type of Costume Box, size: 20, codes: boxes, levels: 1,
     note: "A class of costume, not a place of storage (section 3), so public. The examples' 旗把箱 is a code beside 旗把道具箱."}
  - {<<: *brief, id: item, zh: 衣箱分類項, en: Object Type, size: 20, codes: boxes, depends_on: box,
     note: "肩 is read as 坎肩 (section 3). 道具 stands before 旗子, since the key of 掌扇 numbers it 03."}
  - {<<: *searched, id: role, zh: 行當, en: Classification of Roles, size: 20, codes: roles, repeatable: true,
     help: {zh: 通常穿用它的行當，可複選；例外寫在延伸說明。, en: The role types that usually wear or carry it. Exceptions go in the notes.},
     note: "Repeatable by section 5 and the example 雙錘, though 9.2 has no tick."}
  - {<<: *searched, id: characters, zh: 角色列舉, en: Specific roles in the play, size: 100,
     help: {zh: 舉幾個代表的劇目與人物，如【秦香蓮】王丞相。, en: "A few typical plays and characters, as in 【秦香蓮】王丞相."}}
  - id: dimension
    zh: 尺寸
    en: Dimensions
    repeatable: true
    display: {text: *dimension}
    fields:
      - {<<: *shown, id: type, zh: 類型, en: Term, aliases: [類別, Type], size: 10, codes: dimension_types, open: true,
         note: "Open, because the examples have 蟒水長, 擺寬, 擺長, 水平寬度, 垂直寬度 and 長度."}
      - {<<: *shown, id: value, zh: 數值, en: Value, size: 10, note: "Text, as 9.1 has it."}
      - {<<: *shown, id: unit, zh: 單位, en: Unit, size: 10, default: 公分, beside: value,
         note: "Every example is in 公分, so that is the default."}
  - {<<: *searched, id: colour, zh: 顏色, en: Color, aliases: [Colour], size: 20, codes: colours}
  - {<<: *searched, id: material, zh: 材質, en: Materials, aliases: [服飾材質], size: 20}
  - id: ornament
    zh: 紋飾
    en: Costume Drawing
    repeatable: true
    note: Repeatable as a whole by 附件二, though 9.2 ticks only its 尺寸.
    fields:
      - {<<: *searched, id: motif, zh: 主題, en: Motif, size: 20, codes: motifs, open: true,
         note: "Open, because the examples have 銅錢紋 and 龍鳳、日月."}
      - {<<: *worded, id: description, zh: 描述, en: Description, aliases: [說明], size: 100}
      - id: size
        zh: 尺寸
        en: Dimension
        aliases: [Dimensions]
        repeatable: true
        display: {text: *extent}
        fields:
          - {<<: *shown, id: extent, zh: 範圍, en: Extent, size: 10, note: "Section 5 has lost its English name."}
          - {<<: *shown, id: area, zh: 位置, en: Area, size: 10}
          - {<<: *shown, id: value, zh: 數值, en: Value, size: 10,
             help: {zh: 量最寬與最高處，寫成寬×高，如 30×32。, en: "Greatest width × greatest height, as in 30×32."}}
          - {<<: *shown, id: unit, zh: 單位, en: Unit, size: 10, default: 公分, beside: value}
  - id: related
    zh: 相關組件
    en: Related Object
    repeatable: true
    fields:
      - {<<: *worded, id: name, zh: 名稱, en: Name, size: 20}
      - {<<: *shown, id: number, zh: 典藏號, en: Number, aliases: [登錄號], size: 20, type: link,
         link: {inverse: {zh: 同套組件, en: In the same set}},
         help: {zh: 另一件的典藏號；填了兩筆紀錄就會互相連結。, en: "The other piece's number, which links the two records."}}
      - {<<: *worded, id: relationship, zh: 關聯說明, en: Relationship, size: 100}
  - {<<: *worded, id: notes, zh: 延伸說明, en: Descriptive Notes, type: longtext, size: 100}
  - id: image
    zh: 藏品圖檔
    en: Image
    repeatable: true
    public_when: {access: 開放}
    note: Only an image marked 開放 is public. The examples' 有限開放 is read cautiously, as closed.
    fields:
      - {<<: *shown, id: type, zh: 類型, en: Type, size: 10, codes: image_types}
      - {<<: *shown, id: date, zh: 時間, en: Date, type: date, size: 10}
      - {<<: *shown, id: file, media: file, zh: 檔名, en: Number, aliases: [File name], size: 100}
      - {<<: *shown, id: access, zh: 使用權限, en: Copyright/restrictions, size: 20, codes: access, open: true,
         help: {zh: 只有「開放」的圖檔會公開。, en: Only an image marked 開放 is made public.},
         note: "Section 10 has no table for this list, so it is open."}
  - id: cataloguing
    zh: 建檔紀錄
    en: Cataloging History
    aliases: [建檔記錄]
    fields:
      - {<<: *staff, id: created_by, zh: 建檔者, en: Cataloger, size: 20, required: true, system: created_by}
      - {<<: *staff, id: created_on, zh: 建檔時間, en: Cataloging Date, type: date, size: 10, required: true, system: created_on}
      - {<<: *staff, id: updated_by, zh: 更新者, en: Modifier, size: 20, system: updated_by}
      - {<<: *staff, id: updated_on, zh: 更新時間, en: Modifying Date, type: date, size: 10, system: updated_on}
  - {<<: *shown, id: repository, zh: 典藏單位, en: Repository, size: 20, required: true, default: 國立臺灣戲曲學院}

crosswalks:
  # The column that 7.3 recommends for the union catalogue.
  oai_dc:
    title:
      - {each: name, when: {type: 中文名稱}, text: "{text}"}
      - {each: name, unless: {type: 中文名稱}, text: "{text}", parts: {lang: "{type:languages}"}}
    subject: "{role:last}"
    description: "{notes}"
    type: "{item}"
    format: {each: dimension, text: *dimension}
    identifier: "{number}"
    relation: {each: related, first: ["{name}[（{number}）]", "{number}"]}
    rights: "{repository}"
  cdwalite:
    type: ["{assortment}", "{item}"]
    classification: ["{classification}", "{box}", "{item}"]
    title:
      - {each: name, when: {type: 中文名稱}, text: "{text}", parts: {type: "{type}"}}
      - {each: name, unless: {type: 中文名稱}, text: "{text}", parts: {type: "{type}", lang: "{type:languages}"}}
    measurements: {each: dimension, text: *dimension}
    measurement: {each: dimension, text: "{value}", parts: {type: "{type}", unit: "{unit}"}}
    materials: "{material}"
    material: {text: "{material:terms}", parts: {type: material}}
    holder: "{repository}"
    identifier: {text: "{number}", parts: {type: accession}}
    subject:
      - {text: "{role:last}", parts: {type: 行當}}
      - {each: ornament, unless: {motif: 其他}, text: "{motif:terms}", parts: {type: 紋飾}}
    description:
      - "{notes}"
      - {before: 角色列舉：, text: "{characters}"}
      - "行當：{role}"
      - {before: 顏色：, text: "{colour}"}
      - {each: ornament, before: 紋飾：, join: ["{motif}", "{description}", {each: size, text: *extent}]}
      - join: ["編目層級：{level}", "文物數量：{quantity}", "文物組件數量：{component_count}"]
    related:
      each: related
      first: ["{name}", "{number}", "{relationship}"]
      parts: {type: "{relationship}", identifier: "{number}"}
    rights: "{repository}"
    image: {each: image, text: "{file}", parts: {rights: "{access}"}}

maps:
  box_letters: {大衣箱: fir, 二衣箱: sec, 三衣箱: thi, 盔箱: hel, 包頭桌: hea, 旗把道具箱: pro, 旗把箱: pro}
  languages: {英文名稱: en, "": ""}
  name_labels: {中文名稱: "", 其他: 其他名稱}

codes:
  name_types: [中文名稱, 英文名稱, 其他]
  levels: [整組文物, 個別組件, 單件文物]
  assortments: [衣物, 配飾, 盔帽, 兵器, 砌末, 其他]
  boxes:
    大衣箱: [蟒, 官衣, 開氅, 披, 褶子, 古裝, 斗篷, 戰衣裙, 單出頭衣服, 坎肩, 旗袍, 配件類]
    二衣箱: [豹衣褲, 箭衣, 靠, 打衣褲, 改良靠, 馬褂, 配件類]
    三衣箱: [鞋靴, 龍套太監衣, 襯衣類, 彩匣子]
    盔箱: [冠, 盔, 帽, 巾, 髯口]
    包頭桌: [頭面—水鑽, 頭面—銀泡, 頭面—點翠, 髮型—旗頭, 髮型—古裝頭, 髮型—大頭]
    旗把道具箱: &props [長把子, 短把子, 道具, 旗子]
    旗把箱: *props
  roles:
    生: [老生, 小生, 武生]
    旦: [老旦, 武旦, 花旦, 花衫, 青衣]
    淨: [文淨, 武淨, 副淨, 花臉]
    丑: [文丑, 武丑]
    其他: [龍套]
  dimension_types: [肩寬, 袖長, 水袖長, 前身長, 後身長, 水平長度, 垂直高度, 水平直徑, 其他]
  colours:
    上五色: [黃, 紅, 黑, 白, 綠]
    下五色: [紫, 粉, 藍, 古銅, 淡青]
    其他: []
  motifs: [龍紋, 鳳紋, 獸紋, 花紋, 其他]
  image_types: [RAW, TIFF, JPG]
  access: [開放, 有限開放, 不開放]
