namespace CalGrid.Tests.Support;

/// <summary>Finds files of the checkout that the tests run in.</summary>
internal static class Repository
{
    public static string Root { get; } = FindRoot(new DirectoryInfo(AppContext.BaseDirectory));

    public static string Sample(string name) => Path.Combine(Root, "samples", name);

    private static string FindRoot(DirectoryInfo folder) =>
        File.Exists(Path.Combine(folder.FullName, "Grid.sln")) ? folder.FullName : FindRoot(folder.Parent);
}
