namespace SfPlus.Files;

/// <summary>One plant's flow in one month, still as the file wrote it.</summary>
/// <param name="Month">The month.</param>
/// <param name="Cell">The flow. It cannot be parsed until the whole file has shown its decimal mark.</param>
/// <param name="Sheet">The cell's sheet.</param>
/// <param name="Row">The number of the cell's row.</param>
/// <param name="Column">The header of the cell's column.</param>
internal readonly record struct Reading(YearMonth Month, Cell Cell, Sheet Sheet, long Row, string Column)
{
    public Place Place => Sheet.At(Row, Column);

    public Place RowPlace => Sheet.At(Row);
}
