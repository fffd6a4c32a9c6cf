using System.Runtime.Intrinsics;

namespace CalGrid.Client.Tests;

/// <summary>Sizes the jobs that a test must catch while they run.</summary>
internal static class Workload
{
    /// <summary>EM starts that last at least as long with AVX-512 as <paramref name="withAvx2"/> do without.</summary>
    public static int Starts(int withAvx2) => Vector512.IsHardwareAccelerated ? 4 * withAvx2 : withAvx2;
}
