"""The sections and keys that every job, or several kinds of job, may hold."""

from collections.abc import Sequence
from dataclasses import replace

from gaugemark.measure.messages import Text
from gaugemark.specs.declarations import Field, Item, Section
from gaugemark.specs.wording import fill

MAX_LENGTH_MM = 2000  # twice the longest instrument: anything above was typed in µm
MAX_FINE_LIMIT_MM = 0.4  # of an item printed in µm, whose limit is easily typed in µm too

RANGE = Field("range_mm", Text("Range", "测量范围上限"), positive=True, high=MAX_LENGTH_MM)
RESOLUTION = Field("resolution_mm", Text("Resolution", "分度值/分辨力"), positive=True, high=0.1)
MPE = Field("mpe_mm", Text("Maximum permissible error", "最大允许误差"), positive=True, high=5)

_IDENTITY = (
    Field("name", Text("Name", "名称"), "text"),
    Field("maker", Text("Maker", "制造厂"), "text"),
    Field("model", Text("Model", "型号规格"), "text"),
    Field("serial", Text("Serial number", "出厂编号"), "text"),
    Field("appearance", Text("Appearance and function", "外观及功能检查"), "text"),
)

CERTIFICATE = Section(
    "certificate",
    Text("Certificate", "证书"),
    (
        Field("number", Text("Certificate number", "证书编号"), "text"),
        Field("date", Text("Date of calibration", "校准日期"), "date"),
        Field("specification", Text("Specification", "校准依据"), "text"),
        Field("laboratory", Text("Laboratory", "实验室名称"), "text"),
        Field("laboratory_address", Text("Laboratory's address", "实验室地址"), "text"),
        Field("place", Text("Place of calibration", "校准地点"), "text"),
        Field("customer", Text("Customer", "委托单位"), "text"),
        Field("customer_address", Text("Customer's address", "委托单位地址"), "text"),
        Field("calibrated_by", Text("Calibrated by", "校准员"), "text"),
        Field("checked_by", Text("Checked by", "核验员"), "text"),
        Field("approved_by", Text("Approved by", "批准人"), "text"),
        Field("approver_title", Text("Approver's title", "批准人职务"), "text"),
        Field("received", Text("Date received", "接收日期"), "date"),
        Field("issued", Text("Date of issue", "签发日期"), "date"),
    ),
)

TEMPERATURE = Field("temperature_c", Text("Temperature", "温度"), low=-40, high=60)
HUMIDITY = Field("humidity_percent", Text("Relative humidity", "相对湿度"), low=0, high=100)
SOAK = Field("soak_h", Text("Time to reach room temperature", "等温时间"), low=0)
CHANGE = Field("change_c_per_h", Text("Change of temperature", "温度变化"))
WARM_UP = Field("warm_up_min", Text("Warm-up time", "预热时间"), low=0)
ENVIRONMENT = Section(
    "environment", Text("Environment", "环境条件"), (TEMPERATURE, HUMIDITY, SOAK, CHANGE, WARM_UP)
)

STANDARDS = Section(
    "standards",
    Text("Standards used", "测量标准"),
    (
        Field("name", Text("Name", "名称"), "text"),
        Field("serial", Text("Serial number", "编号"), "text"),
        Field("accuracy", Text("Uncertainty, class or MPE", "不确定度/等级/最大允许误差"), "text"),
        Field("certificate", Text("Certificate number", "证书编号"), "text"),
        Field("valid_until", Text("Valid until", "有效期至"), "date"),
    ),
    repeated=True,
)

CAMERA = Section(
    "camera",
    Text("Camera", "相机"),
    (
        Field("pixel_um", Text("Size of a pixel on the specimen", "像素当量"), positive=True),
        Field(
            "file",
            Text("Camera file, in place of the pixel size", "相机标定文件（代替像素当量）"),
            "path",
            hint="camera.json",
        ),
        Field(
            "u_pixel_um",
            Text("Standard uncertainty of the pixel size", "像素当量的标准不确定度"),
            low=0,
        ),
        Field(
            "rotation_deg",
            Text("Rotation against the stage, anticlockwise", "相对工作台的转角（逆时针）"),
            low=-360,
            high=360,
            hint=0.0,
        ),
        Field("flip_x", Text("Mirrored left to right", "左右镜像"), "bool", hint=False),
        Field("flip_y", Text("Mirrored top to bottom", "上下镜像"), "bool", hint=False),
    ),
)

DIGITS = Field(
    "digits", Text("Significant digits of U", "U 的有效位数"), "integer", low=1, high=2, hint=2
)
TRAVEL = Field("travel_mm", Text("Whole travel", "实测行程"), positive=True, high=MAX_LENGTH_MM)
STROKE = Section("stroke", Text("Stroke", "行程"), (TRAVEL,))
RA = Field("ra_um", Text("Roughness Ra", "表面粗糙度 Ra"), low=0.002, high=25)
ROUGHNESS = Section("roughness", Text("Roughness", "表面粗糙度"), (RA,))

_LIMIT_LABELS = {
    "mm": Text("{item} (mm)", "{item}（mm）"),
    "%": Text("{item} (%)", "{item}（%）"),
    "N": Text("{item} (N)", "{item}（N）"),
    "um": Text("{item} (µm)", "{item}（µm）"),
    "div": Text("{item} (divisions)", "{item}（分度）"),
}


def result_unit(item: Item) -> str:
    """Results hold every length but roughness in millimetres, whatever the certificate prints."""
    return "mm" if item.unit == "um" and item.name != "roughness" else item.unit


def opening(
    items: Sequence[Item],
    instrument: Sequence[Field],
    inputs: Sequence[Field],
    limits: Sequence[Field] = (),
) -> tuple[Section, ...]:
    """The sections that every job starts with, given a specification's own keys."""
    named = {field.name for field in instrument}
    sizes = (replace(RANGE, seldom=True), replace(RESOLUTION, seldom=True), MPE)
    optional = [field for field in sizes if field.name not in named]
    return (
        Section("instrument", Text("Instrument", "被校仪器"), (*_IDENTITY, *instrument, *optional)),
        Section(
            "limits",
            Text(
                "The maker's reference limits, where the specification gives none",
                "制造厂给出的参考限值（规范未给出时使用）",
            ),
            (*(_limit(item) for item in items if not item.beyond), *limits),
        ),
        CERTIFICATE,
        ENVIRONMENT,
        STANDARDS,
        Section("uncertainty", Text("Uncertainty inputs", "不确定度输入量"), (*inputs, DIGITS)),
    )


def _limit(item: Item) -> Field:
    label = fill(_LIMIT_LABELS[result_unit(item)], item=item.label)
    high = MAX_FINE_LIMIT_MM if item.unit != result_unit(item) else None
    return Field(item.name, label, positive=True, high=high, seldom=item.own_limit)


def like(field: Field, example: object, required: bool = False) -> Field:
    """A shared key, with one specification's example."""
    return replace(field, example=example, required=required)
