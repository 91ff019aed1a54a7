/* The result of every call that can fail. */
#ifndef PCF_STATUS_H
#define PCF_STATUS_H

/** Marks the symbols that libpcf exports. */
#define PCF_API __attribute__((visibility("default")))

/** Marks a function that takes a struct which may grow. It is inline, and tells the library the struct's size.
 *  With PCF_NO_INLINE_WRAPPERS it is the exported function of that name, which reads the members of release 1.0. */
#ifdef PCF_NO_INLINE_WRAPPERS
#define PCF_WRAPPER PCF_API
#else
#define PCF_WRAPPER static __inline__
#endif

#ifdef __cplusplus
#define PCF_BEGIN_DECLS extern "C" {
#define PCF_END_DECLS }
#else
#define PCF_BEGIN_DECLS
#define PCF_END_DECLS
#endif

PCF_BEGIN_DECLS

/** What went wrong, in kind. The explanation is in the `pcf_diags` passed to the call. */
typedef enum pcf_status {
    PCF_OK = 0,
    PCF_ERR_NOMEM = 1,    /**< Out of memory. */
    PCF_ERR_IO = 2,       /**< The operating system failed, or a request to the hub did. */
    PCF_ERR_IMODEL = 3,   /**< The iModel is missing, damaged, in use or must not be written. */
    PCF_ERR_USAGE = 4,    /**< An argument is wrong; an ECSQL statement counts as one. */
    PCF_ERR_CONFIG = 5,   /**< A connector or schema is invalid. */
    PCF_ERR_SOURCE = 6,   /**< A source is missing or holds bad data. */
    PCF_ERR_GUARD = 7,    /**< A guard refused the job. */
    PCF_ERR_CANCELLED = 8 /**< The caller asked to stop. */
} pcf_status;

/** The library's version, such as "1.0.0". */
PCF_API const char *pcf_version(void);

PCF_END_DECLS

#endif
