//! Builds the C++ bridge in vendor/ against the bundled or the installed CBC.

fn main() {
    println!("cargo::rerun-if-changed=build.rs");
    // Without the public instances, the tests that need them show as ignored.
    println!("cargo::rustc-check-cfg=cfg(instances)");
    println!("cargo::rerun-if-env-changed=BENDERS_INSTANCES");
    if std::env::var_os("BENDERS_INSTANCES").is_some() {
        println!("cargo::rustc-cfg=instances");
    }
    #[cfg(any(feature = "cbc", feature = "cbc-system"))]
    bridge::build();
    #[cfg(feature = "check-bindings")]
    check_bindings();
}

#[cfg(any(feature = "cbc", feature = "cbc-system"))]
mod bridge {
    use std::path::PathBuf;

    const SOURCES: [&str; 6] = ["support", "simplex", "lp", "branching", "tree", "mip"];

    pub fn build() {
        println!("cargo::rerun-if-changed=vendor");
        println!("cargo::rerun-if-env-changed=BENDERS_DENY_CXX_WARNINGS");
        let mut build = cc::Build::new();
        build.cpp(true).std("c++14").opt_level(2).debug(false).warnings(true).extra_warnings(true);
        build.warnings_into_errors(std::env::var_os("BENDERS_DENY_CXX_WARNINGS").is_some());
        build.files(SOURCES.map(|name| format!("vendor/{name}.cpp")));
        let is_msvc = build.get_compiler().is_like_msvc();
        if is_msvc {
            build.flag("/EHsc");
        }
        for folder in configure(&mut build) {
            // As system headers, so that the warnings are those of our own code.
            if is_msvc {
                build.include(folder)
            } else {
                build.flag("-isystem").flag(folder)
            };
        }
        build.compile("benders_bridge");
        #[cfg(feature = "cbc-system")]
        link_installed();
    }

    #[cfg(not(feature = "cbc-system"))]
    fn configure(build: &mut cc::Build) -> Vec<PathBuf> {
        // The headers must be read with the macros that cbc-src compiled the library with.
        for name in ["NDEBUG", "HAVE_CMATH", "HAVE_CFLOAT", "HAVE_STDINT_H"] {
            build.define(name, None);
        }
        for part in std::env::var("DEP_CBC_COINFLAGS").unwrap_or_default().split(';').filter(|part| !part.is_empty()) {
            build.define(&format!("COIN_HAS_{part}"), None);
        }
        let Some(folders) = std::env::var_os("DEP_CBC_INCLUDE") else {
            fail("cbc-src gave no headers. To use an installed CBC, turn on the feature `cbc-system`.");
        };
        std::env::split_paths(&folders).collect()
    }

    #[cfg(feature = "cbc-system")]
    fn configure(build: &mut cc::Build) -> Vec<PathBuf> {
        build.define("BENDERS_SYSTEM_CBC", None);
        installed().include_paths
    }

    #[cfg(feature = "cbc-system")]
    fn link_installed() {
        let library = installed();
        let mut folders = library.link_paths;
        folders.extend(pkg_config::get_variable("cbc", "libdir").map(PathBuf::from));
        for folder in &folders {
            println!("cargo::rustc-link-search=native={}", folder.display());
        }
        let is_coin = |name: &&String| ["Cbc", "Cgl", "Osi", "Clp", "Coin"].iter().any(|start| name.starts_with(start));
        for name in library.libs.iter().filter(is_coin) {
            println!("cargo::rustc-link-lib=dylib={name}");
            #[cfg(all(unix, feature = "cbc"))]
            shadow_bundled(name, &folders);
        }
    }

    /// Cargo has the linker search its own folders first, and those of cbc-src hold libraries of the same names. Our
    /// folder comes before them, so a link in it makes the installed library win, for `coin_cbc` as well.
    #[cfg(all(unix, feature = "cbc", feature = "cbc-system"))]
    fn shadow_bundled(name: &str, folders: &[PathBuf]) {
        let files = ["so", "dylib", "a"].map(|extension| format!("lib{name}.{extension}"));
        let mut places = folders.iter().flat_map(|folder| files.iter().map(move |file| (folder.join(file), file)));
        let Some((installed, file)) = places.find(|place| place.0.exists()) else { return };
        let link = PathBuf::from(std::env::var_os("OUT_DIR").unwrap_or_default()).join(file);
        std::fs::remove_file(&link).ok();
        if let Err(cause) = std::os::unix::fs::symlink(&installed, &link) {
            fail(&format!("cannot link to {}: {cause}", installed.display()));
        }
    }

    #[cfg(feature = "cbc-system")]
    fn installed() -> pkg_config::Library {
        pkg_config::Config::new().cargo_metadata(false).atleast_version("2.10").probe("cbc").unwrap_or_else(|error| {
            fail(&format!(
                "the feature `cbc-system` needs CBC 2.10 and pkg-config. On Debian: \
                     apt-get install coinor-libcbc-dev pkg-config. For another place, set PKG_CONFIG_PATH.\n{error}"
            ))
        })
    }

    fn fail(message: &str) -> ! {
        eprintln!("error: {message}");
        std::process::exit(1);
    }
}

/// Fails if vendor/bindings.rs is not what bindgen makes of vendor/bridge.h. `BENDERS_WRITE_BINDINGS` updates it.
#[cfg(feature = "check-bindings")]
fn check_bindings() {
    println!("cargo::rerun-if-changed=vendor");
    println!("cargo::rerun-if-env-changed=BENDERS_WRITE_BINDINGS");
    let fresh = bindgen::builder()
        .header("vendor/bridge.h")
        .allowlist_item("(bridge_|Bridge|BRIDGE_).*")
        .default_enum_style(bindgen::EnumVariation::Consts)
        .prepend_enum_name(false)
        .layout_tests(false)
        .generate_comments(false)
        .formatter(bindgen::Formatter::Prettyplease)
        .generate()
        .expect("bindgen reads vendor/bridge.h")
        .to_string();
    if std::env::var_os("BENDERS_WRITE_BINDINGS").is_some() {
        std::fs::write("vendor/bindings.rs", &fresh).expect("vendor/bindings.rs is writable");
    }
    let committed = std::fs::read_to_string("vendor/bindings.rs").unwrap_or_default();
    assert!(committed == fresh, "vendor/bindings.rs is out of date; build again with BENDERS_WRITE_BINDINGS=1");
}
