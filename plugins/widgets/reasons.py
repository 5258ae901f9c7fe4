"""Asking who makes a correction, and why."""

from collections.abc import Callable

from qtpy.QtWidgets import QFormLayout, QLineEdit, QWidget

from gaugemark.measure.messages import InputError, Language, Text
from gaugemark.plugins.widgets.basics import Choice, Dialog, label

# By the amendment's action; the first is offered.
COMMON_REASONS = {
    "fit": (
        Text("The mark is there but was not found", "标记存在但未被识别"),
        Text("A scratch or stain was taken for the mark", "划痕或污渍被误认为标记"),
    ),
    "place": (
        Text("The detected position is wrong", "自动识别的位置有误"),
        Text("Dirt or a scratch disturbs the fit", "污渍或划痕干扰了拟合"),
        Text("Glare or shadow hides the edge", "反光或阴影遮住了边缘"),
    ),
    "zero": (Text("The wrong scale mark was taken as zero", "零刻线识别有误"),),
    "axis": (Text("The spindle is not upright in the image", "图像中测杆方向不竖直"),),
    "exclude": (
        Text("The image is out of focus", "图像离焦"),
        Text("The specimen or the stage moved", "试样或工作台发生了移动"),
        Text("Dirt or glare spoils the image", "污渍或反光影响图像"),
        Text("The wrong place was photographed", "拍摄位置有误"),
    ),
    "restore": (Text("The detection was right after all", "自动识别结果无误"),),
    "accept": (Text("Looked at and accepted", "已查看并确认"),),
    "undo": (Text("Corrected by mistake", "误操作"),),
    "redo": (Text("Undone by mistake", "误撤销"),),
    "sign_off": (Text("Review complete", "复核完成"),),
}
TITLES = {
    "fit": Text("Fit the mark here", "在此处拟合标记"),
    "place": Text("Place by hand", "手动定位"),
    "zero": Text("Move the zero", "移动零位"),
    "axis": Text("Set the spindle's axis", "设置测杆轴线"),
    "exclude": Text("Exclude this image", "排除此图像"),
    "restore": Text("Restore what was detected", "恢复自动识别结果"),
    "accept": Text("Accept", "确认"),
    "undo": Text("Undo", "撤销"),
    "redo": Text("Redo", "重做"),
    "sign_off": Text("Sign off the review", "签署复核"),
}
OPERATOR = Text("Operator", "操作者")
REASON = Text("Reason", "原因")
KEPT = Text(
    "Your name, the time and the reason are kept with the job.", "姓名、时间和原因将随任务保存。"
)


class ReasonDialog(Dialog):
    """Enter confirms. ``store`` gets the name and the reason."""

    def __init__(
        self,
        parent: QWidget,
        language: Language,
        action: str,
        operator: str,
        store: Callable[[str, str], None],
    ) -> None:
        super().__init__(parent, language, TITLES[action], Text("OK", "确定"))
        self._store = store
        self.operator = QLineEdit(operator)
        self.reason = Choice()
        self.reason.setEditable(True)
        self.reason.setCompleter(None)
        self.reason.addItems([reason.to(language) for reason in COMMON_REASONS[action]])
        form = QWidget()
        layout = QFormLayout(form)
        layout.addRow(OPERATOR.to(language), self.operator)
        layout.addRow(REASON.to(language), self.reason)
        heading = label(TITLES[action].to(language), "title")
        self.set_body(heading, form, label(KEPT.to(language), "hint"))
        self.confirm_button.setDefault(True)
        self.setMinimumWidth(430)
        (self.reason if operator else self.operator).setFocus()

    def confirm(self) -> None:
        operator, reason = self.operator.text().strip(), self.reason.currentText().strip()
        if not operator or not reason:
            raise InputError("Enter your name and a reason.", "请填写姓名和原因。")
        self._store(operator, reason)
        self.accept()
