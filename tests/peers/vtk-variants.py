"""Writes legacy files into a folder with VTK's own writers, and prints the values of u that VTK finds in each."""
import json
import sys

from vtkmodules import vtkIOLegacy
from vtkmodules.vtkCommonCore import (
    reference, vtkBitArray, vtkDoubleArray, vtkFloatArray, vtkIdTypeArray, vtkIntArray, vtkLongArray, vtkPoints,
    vtkShortArray, vtkStringArray, vtkUnsignedCharArray, vtkVariant, vtkVariantArray)
from vtkmodules.vtkCommonDataModel import (
    vtkCellArray, vtkGenericCell, vtkImageData, vtkPolyData, vtkRectilinearGrid, vtkStructuredGrid, vtkUnstructuredGrid)


def array(kind, name, rows):
    result = kind()
    result.SetName(name)
    result.SetNumberOfComponents(len(rows[0]))
    for row in rows:
        for value in row:
            result.InsertNextValue(value)
    return result


def points_of(rows):
    points = vtkPoints()
    points.SetDataTypeToDouble()
    for row in rows:
        points.InsertNextPoint(row)
    return points


def one_cell(cell_type):
    cell = vtkGenericCell()
    cell.SetCellType(cell_type)
    count = cell.GetNumberOfPoints()
    flat = cell.GetParametricCoords() or []
    rows = [list(flat[3 * i:3 * i + 3]) for i in range(count)]
    # Pixels and voxels must stay boxes.
    bend = 0 if cell_type in (8, 11) else 0.1
    grid = vtkUnstructuredGrid()
    grid.SetPoints(points_of([[x + bend * y * y, y + bend * z * x, z] for x, y, z in rows]))
    grid.InsertNextCell(cell_type, count, list(range(count)))
    return grid


def polydata(setter, rows, chain):
    data, cells = vtkPolyData(), vtkCellArray()
    data.SetPoints(points_of(rows))
    cells.InsertNextCell(len(chain), chain)
    getattr(data, setter)(cells)
    return data


def grids():
    image, boxes, bent = vtkImageData(), vtkRectilinearGrid(), vtkStructuredGrid()
    image.SetDimensions(3, 4, 1)
    image.SetOrigin(1, 2, 0)
    image.SetSpacing(0.5, 0.25, 1)
    boxes.SetDimensions(3, 2, 3)
    boxes.SetXCoordinates(array(vtkDoubleArray, 'x', [[0], [1], [3]]))
    boxes.SetYCoordinates(array(vtkFloatArray, 'y', [[0], [2]]))
    boxes.SetZCoordinates(array(vtkDoubleArray, 'z', [[-1], [0], [0.5]]))
    bent.SetDimensions(3, 1, 2)
    bent.SetPoints(points_of([[i + 0.25 * j, j + 0.125 * i * i, 0] for j in range(2) for i in range(3)]))
    return {'image': image, 'boxes': boxes, 'bent': bent}


def decorate(data):
    """Surrounds u with every other kind of array that the writer knows."""
    count, on = data.GetNumberOfPoints(), data.GetPointData()
    each = lambda *row: [list(row)] * count
    data.GetFieldData().AddArray(array(vtkStringArray, 'notes', [['run 1'], [''], ['POINTS ' * 20]]))
    on.SetScalars(array(vtkUnsignedCharArray, 'colour', each(255, 10, 32)))
    named = array(vtkFloatArray, 'flow', each(1, 2, 3))
    named.SetComponentName(1, 'along y')
    named.GetRange(-1)
    on.SetVectors(named)
    on.SetNormals(array(vtkFloatArray, 'normal', each(0, 0, 1)))
    on.SetTCoords(array(vtkFloatArray, 'texture', each(0.5, 0.25)))
    on.SetTensors(array(vtkDoubleArray, 'stress', each(1, 2, 3, 4, 5, 6)))
    on.SetGlobalIds(array(vtkIdTypeArray, 'ids', [[i] for i in range(count)]))
    on.SetPedigreeIds(array(vtkStringArray, 'origin', each('a b')))
    on.AddArray(array(vtkBitArray, 'bits', [[i % 2] for i in range(count)]))
    on.AddArray(array(vtkVariantArray, 'anything', each(vtkVariant('some text'))))
    on.AddArray(array(vtkLongArray, 'long', each(-2 ** 40)))
    on.AddArray(array(vtkDoubleArray, 'u', [[(i * i * 7 % 11) / 4] for i in range(count)]))
    cells = range(data.GetNumberOfCells())
    data.GetCellData().AddArray(array(vtkIntArray, 'vtkOriginalCellIds', [[i + 7] for i in cells]))
    data.GetCellData().AddArray(array(vtkShortArray, 'steel or air', [[2 + i % 2] for i in cells]))


def probes(data):
    u = data.GetPointData().GetArray('u')
    for index in range(data.GetNumberOfCells()):
        cell = data.GetCell(index)
        count = cell.GetNumberOfPoints()
        point, weights = [0.0] * 3, [0.0] * count
        if cell.GetCellType() in (4, 6):
            weights = [0.0] * (count - 2) + [0.25, 0.75]
            point = [sum(w * cell.GetPoints().GetPoint(i)[k] for i, w in enumerate(weights)) for k in range(3)]
        else:
            inside = [x if k < cell.GetCellDimension() else 0 for k, x in enumerate([0.2, 0.3, 0.4])]
            cell.EvaluateLocation(reference(0), inside, point, weights)
        yield {'point': point, 'u': sum(w * u.GetValue(cell.GetPointId(i)) for i, w in enumerate(weights))}


sets = {f'type-{t}': one_cell(t) for t in (8, 11, 21, 22, 23, 24, 25, 26, 28, 29, 30, 31, 32, 33)}
sets['polyline'] = polydata('SetLines', [[0, 0, 0], [1, 0, 0], [3, 0, 0]], [0, 1, 2])
sets['strip'] = polydata('SetStrips', [[0, 0, 0], [0, 1, 0], [1, 0, 0], [1, 1, 0], [2, 0, 0]], [0, 1, 2, 3, 4])
sets.update(grids())
result = {}
for name, data in sets.items():
    decorate(data)
    for version in (42, 51):
        for binary in (False, True):
            file = f'{name}-{version}-{"binary" if binary else "text"}.vtk'
            # Only the writer of each kind of data heeds the version.
            writer = getattr(vtkIOLegacy, data.GetClassName() + 'Writer', vtkIOLegacy.vtkDataSetWriter)()
            writer.SetFileName(f'{sys.argv[1]}/{file}')
            writer.SetFileVersion(version)
            writer.SetFileType(2 if binary else 1)
            writer.SetInputData(data)
            writer.Write()
            result[file] = list(probes(data))
print(json.dumps(result))
