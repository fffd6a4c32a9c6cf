namespace CalGrid.Numerics;

/// <summary>Facts about this build that stored records carry.</summary>
internal static class Product
{
    public static string Version { get; } = typeof(Product).Assembly.GetName().Version!.ToString(3);
}
