"""The public names."""

from . import plots, teaching
from .api import Model, compare, export, read, read_mesh, read_results
from .assembly.section_analysis import SectionAnalysis
from .codes.assessment import Assessment
from .codes.pier_sections import PierSection
from .codes.ryteie2019.assessment import RYTEIE2019Assessment
from .codes.tbdy2018.assessment import TBDY2018Assessment
from .codes.tbdy2018.design import TBDY2018Design
from .codes.tbdy2018.lateral import TBDY2018LateralLoad
from .codes.tbdy2018.laws import TBDY2018Concrete, TBDY2018Steel
from .codes.tbdy2018.pendulum import PendulumBars, PendulumRoof, SandwichPanel, pendulum_check
from .codes.tbdy2018.records import tbdy2018_scaling
from .codes.tbdy2018.spectrum import TBDY2018Spectrum
from .codes.tdy2007.design import TDY2007Design
from .codes.tdy2007.existing.records import AddedWall, FRPWrap, InfillPanel, Jacket, SteelCage, TDY2007Assessment
from .codes.tdy2007.lateral import TDY2007LateralLoad
from .codes.tdy2007.laws import TDY2007Concrete, TDY2007Steel
from .codes.tdy2007.records import tdy2007_scaling
from .codes.tdy2007.spectrum import TDY2007Spectrum
from .errors import (
    AnalysisError,
    ConvergenceError,
    FemcoreError,
    FemcoreWarning,
    InputError,
    MechanismError,
    UnsupportedError,
)
from .formats.records import read_motions, read_pairs
from .formats.records.function import MotionFile, RecordingFolder
from .model.cases import ByPart, Combination, Modal, ModifierSet, Part, ResponseSpectrum, SpectrumLoad, Static
from .model.constraints import Diaphragm, Equal, RigidBody
from .model.cuts import Gauge, Pier, SectionCut, Spandrel
from .model.damping import Damping
from .model.devices import FrictionPendulum, RubberBearing, ViscousDamper
from .model.frames import Frame, Insertion, LineSpring
from .model.grid_shells import MidPiers, Slabs, Walls
from .model.grids import Beams, Columns, Grid, Storeys
from .model.groups import Group, Objects, Storey
from .model.hinges import (
    AxialLimits,
    FibreHinge,
    FibreMember,
    FrameHinges,
    Hinge,
    InteractingHinge,
    SectionHinge,
    WallFibres,
    WallLayers,
)
from .model.histories import DirectHistory, FastHistory, HistoryLoad, InitialState, ModalHistory, NonlinearHistory
from .model.joints import Joint, Spring, Support
from .model.lateral import LateralLoad
from .model.laws import (
    Bilinear,
    Elastic,
    Gap,
    Hook,
    Hysteresis,
    KentPark,
    Mander,
    MenegottoPinto,
    Multilinear,
    ReinforcingSteel,
    UserLaw,
    Wen,
)
from .model.links import Link, LinkSection
from .model.loads import (
    AreaLoad,
    FloorForce,
    FrameGravity,
    FrameTemperature,
    JointLoad,
    LineLoad,
    LinkGravity,
    Pattern,
    PointLoad,
    ShellGravity,
    ShellTemperature,
    SupportMovement,
)
from .model.masses import AreaMass, JointMass, LineMass, MassSource
from .model.materials import Material, Orthotropy
from .model.nonlinear_cases import Buckling, Change, NonlinearStatic, Pushover, Stage, Staged, StageLoad
from .model.polygons import FlangedWall, Polygon
from .model.reinforcement import BoundaryZones, Cage, Fibres, Hoops, Reinforcement
from .model.ritz import Ritz, RitzLoad
from .model.sections import (
    Box,
    Channel,
    Circle,
    General,
    ISection,
    LSection,
    Modifiers,
    NonPrismatic,
    Pipe,
    Rectangle,
    Segment,
    TSection,
)
from .model.shells import AreaSpring, Shell, ShellModifiers, ShellSection
from .model.spectra import TabulatedSpectrum
from .model.steady_state import HarmonicLoad, SteadyState
from .model.steel_shapes import SteelShape
from .model.suites import Recording, Suite
from .model.time_functions import Ramp, Sine, TimeSeries
from .model.unsupported import Unsupported
from .motions.artificial import artificial_motion, artificial_pair
from .motions.matching import match_spectrum
from .motions.motion import Motion
from .motions.pairs import align_pair, rotate_pair, strongest_pair
from .report.page import write_report
from .results.results import Results
from .results.table import Table

__all__ = [
    "AddedWall",
    "AnalysisError",
    "AreaLoad",
    "AreaMass",
    "AreaSpring",
    "Assessment",
    "AxialLimits",
    "Beams",
    "Bilinear",
    "BoundaryZones",
    "Box",
    "Buckling",
    "ByPart",
    "Cage",
    "Change",
    "Channel",
    "Circle",
    "Columns",
    "Combination",
    "ConvergenceError",
    "Damping",
    "Diaphragm",
    "DirectHistory",
    "Elastic",
    "Equal",
    "FRPWrap",
    "FastHistory",
    "FemcoreError",
    "FemcoreWarning",
    "FibreHinge",
    "FibreMember",
    "Fibres",
    "FlangedWall",
    "FloorForce",
    "Frame",
    "FrameGravity",
    "FrameHinges",
    "FrameTemperature",
    "FrictionPendulum",
    "Gap",
    "Gauge",
    "General",
    "Grid",
    "Group",
    "HarmonicLoad",
    "Hinge",
    "HistoryLoad",
    "Hook",
    "Hoops",
    "Hysteresis",
    "ISection",
    "InfillPanel",
    "InitialState",
    "InputError",
    "Insertion",
    "InteractingHinge",
    "Jacket",
    "Joint",
    "JointLoad",
    "JointMass",
    "KentPark",
    "LSection",
    "LateralLoad",
    "LineLoad",
    "LineMass",
    "LineSpring",
    "Link",
    "LinkGravity",
    "LinkSection",
    "Mander",
    "MassSource",
    "Material",
    "MechanismError",
    "MenegottoPinto",
    "MidPiers",
    "Modal",
    "ModalHistory",
    "Model",
    "ModifierSet",
    "Modifiers",
    "Motion",
    "MotionFile",
    "Multilinear",
    "NonPrismatic",
    "NonlinearHistory",
    "NonlinearStatic",
    "Objects",
    "Orthotropy",
    "Part",
    "Pattern",
    "PendulumBars",
    "PendulumRoof",
    "Pier",
    "PierSection",
    "Pipe",
    "PointLoad",
    "Polygon",
    "Pushover",
    "RYTEIE2019Assessment",
    "Ramp",
    "Recording",
    "RecordingFolder",
    "Rectangle",
    "Reinforcement",
    "ReinforcingSteel",
    "ResponseSpectrum",
    "Results",
    "RigidBody",
    "Ritz",
    "RitzLoad",
    "RubberBearing",
    "SandwichPanel",
    "SectionAnalysis",
    "SectionCut",
    "SectionHinge",
    "Segment",
    "Shell",
    "ShellGravity",
    "ShellModifiers",
    "ShellSection",
    "ShellTemperature",
    "Sine",
    "Slabs",
    "Spandrel",
    "SpectrumLoad",
    "Spring",
    "Stage",
    "StageLoad",
    "Staged",
    "Static",
    "SteadyState",
    "SteelCage",
    "SteelShape",
    "Storey",
    "Storeys",
    "Suite",
    "Support",
    "SupportMovement",
    "TBDY2018Assessment",
    "TBDY2018Concrete",
    "TBDY2018Design",
    "TBDY2018LateralLoad",
    "TBDY2018Spectrum",
    "TBDY2018Steel",
    "TDY2007Assessment",
    "TDY2007Concrete",
    "TDY2007Design",
    "TDY2007LateralLoad",
    "TDY2007Spectrum",
    "TDY2007Steel",
    "TSection",
    "Table",
    "TabulatedSpectrum",
    "TimeSeries",
    "Unsupported",
    "UnsupportedError",
    "UserLaw",
    "ViscousDamper",
    "WallFibres",
    "WallLayers",
    "Walls",
    "Wen",
    "align_pair",
    "artificial_motion",
    "artificial_pair",
    "compare",
    "export",
    "match_spectrum",
    "pendulum_check",
    "plots",
    "read",
    "read_mesh",
    "read_motions",
    "read_pairs",
    "read_results",
    "rotate_pair",
    "strongest_pair",
    "tbdy2018_scaling",
    "tdy2007_scaling",
    "teaching",
    "write_report",
]
