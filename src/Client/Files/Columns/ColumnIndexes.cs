namespace CalGrid.Client.Files.Columns;

/// <summary>For choosing among columns, where 0 is a column and so cannot stand for none.</summary>
internal static class ColumnIndexes
{
    public static int? FirstOrNull(this IEnumerable<int> columns, Func<int, bool>? fits = null) =>
        columns.Where(fits ?? (_ => true)).Select(column => (int?)column).FirstOrDefault();
}
